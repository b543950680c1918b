"""The package as a newcomer gets it: installed elsewhere, running the documented examples."""

import ast
import re
import shutil
import sys
import zipfile

import pytest

import contractlab as cl
from contractlab import display
from tests.support import ROOT, fresh_environment, python_blocks, run


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the working tree, so that uncommitted changes are tested too."""
    copy = tmp_path_factory.mktemp("source") / "contractlab"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Copy"]):
        run("git", *command, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(repository):
    run(sys.executable, "-m", "build", "--wheel", cwd=repository)
    return next((repository / "dist").glob("*.whl"))


def test_the_wheel_holds_only_the_package(wheel):
    folders = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert folders == {"contractlab", f"contractlab-{cl.__version__}.dist-info"}


def test_the_wheel_holds_the_counts_and_their_credit(wheel):
    archive = zipfile.ZipFile(wheel)
    assert archive.read("contractlab/data/button-task-counts.csv").startswith(b"points_from,")
    assert b"DellaVigna" in archive.read("contractlab/data/README.md")


def test_the_readme_example_runs_from_a_wheel_and_from_a_git_url(wheel, repository, tmp_path):
    python = fresh_environment(tmp_path / "venv")
    example = python_blocks(ROOT / "README.md")[0]
    promised = re.findall(r"^print\(.*  # (.*)$", example, flags=re.M)
    assert promised
    for source in (wheel, f"git+{repository.as_uri()}"):
        run(python, "-m", "pip", "install", "--no-compile", source, cwd=tmp_path)
        printed = run(python, "-c", f"{example}\nprint(cl.__file__)", cwd=tmp_path).splitlines()
        assert printed[:-1] == promised
        assert str(tmp_path) in printed[-1]
        run(python, "-m", "pip", "uninstall", "--yes", "contractlab", cwd=tmp_path)


def test_the_how_to_on_many_cores_runs(tmp_path):
    printed = run(
        sys.executable,
        "-c",
        "\n".join(python_blocks(ROOT / "chapters/how-to/many-cores.md")),
        cwd=tmp_path,
    )
    assert printed.strip()
    assert "False" not in printed


def test_imports_point_only_up_the_layers():
    layers = ["_libraries", "_precision", "_settings", "_checks", "data", "model", "space", "solve"]
    layers += ["learners", "simulation", "theory", "paper", "display"]
    for rank, layer in enumerate(layers):
        for path in [
            *ROOT.glob(f"contractlab/{layer}/**/*.py"),
            *ROOT.glob(f"contractlab/{layer}.py"),
        ]:
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("contractlab."):
                    assert node.module.split(".")[1] in layers[: rank + 1], path


def test_no_module_reaches_for_another_modules_private_name():
    """A subclass may use what it inherits, and the named tuples' methods are public."""
    reached = []
    for path in ROOT.glob("contractlab/**/*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        used = [node for node in nodes if isinstance(node, ast.Attribute)]
        own = {"_replace", "_fields", "_make", "_asdict"}
        own |= {node.attr for node in used if isinstance(node.ctx, ast.Store)}
        own |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        own |= {node.id for node in nodes if isinstance(node, ast.Name)}
        for node in used:
            is_inherited = ast.unparse(node.value) in ("self", "super()")
            if re.match("_[a-z]", node.attr) and node.attr not in own and not is_inherited:
                reached.append(f"{path.name}: {ast.unparse(node)}")
    assert reached == []


def test_the_model_and_the_papers_learners_can_be_read_in_an_evening():
    files = [*ROOT.glob("contractlab/model/*.py"), *ROOT.glob("contractlab/learners/*.py")]
    assert sum(len(path.read_bytes().splitlines()) for path in files) <= 1900


def test_every_public_name_is_documented():
    page = (ROOT / "chapters/reference/api.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"\.\. auto\w+:: (?:contractlab\.)?(\w+)", page))
    assert listed == {*cl.__all__, "display"}
    for module in (cl, cl.paper, cl.theory, display):
        assert all(getattr(module, name).__doc__ for name in module.__all__)
