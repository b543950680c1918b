"""What the one setting, the repository's URL, turns on. No outside service is contacted."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
import yaml
from IPython.core.inputtransformer2 import TransformerManager

from booktools.downloads import standalone
from booktools.markup import slug
from booktools.publishing import as_repository, site_url
from tests.support import CHAPTERS, ROOT, run

REPOSITORY = "https://github.com/OWNER/NAME"


def download(path, repository="", with_siblings=False):
    return nbformat.reads(standalone(path, repository, with_siblings), as_version=4)


@pytest.mark.parametrize("typed", [REPOSITORY, f"{REPOSITORY}/", f" {REPOSITORY}.git "])
def test_the_url_may_be_typed_in_the_usual_ways(typed):
    assert site_url(as_repository(typed)) == "https://owner.github.io/NAME/"


@pytest.mark.parametrize("typed", ["OWNER/NAME", f"{REPOSITORY}/tree/main", f'{REPOSITORY}"; x'])
def test_any_other_url_is_refused(typed):
    with pytest.raises(ValueError, match="must look like"):
        as_repository(typed)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
@pytest.mark.parametrize("with_siblings", [True, False])
def test_every_link_in_a_download_leads_somewhere(path, with_siblings):
    def prose(chapter):
        cells = download(chapter, with_siblings=with_siblings).cells
        return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")

    for page, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", prose(path)):
        assert not page or (with_siblings and path.with_name(page) in CHAPTERS), page
        if anchor.startswith("scrollTo="):
            assert f'<a id="{anchor}">' in prose(path)
        elif anchor:
            headings = re.findall(r"^#+ (.*)", prose(path.with_name(page or path.name)), flags=re.M)
            assert slug(anchor) in map(slug, headings), anchor


def first_cell_without_the_package(repository, pip, tmp_path):
    """Run it in a Python that sees no installed package, with a stand-in for %pip."""
    cell = TransformerManager().transform_cell(download(CHAPTERS[0], repository).cells[0].source)
    shell = (
        f"class get_ipython:\n    def run_line_magic(self, *words):\n        print(*words); {pip}\n"
    )
    command = [sys.executable, "-S", "-c", shell + cell]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)


def test_the_first_cell_says_what_to_type_while_the_url_is_unset(tmp_path):
    done = first_cell_without_the_package("", "pass", tmp_path)
    assert "\n    %pip install -r requirements.txt\n" in done.stderr
    assert not done.stdout


@pytest.mark.parametrize("pip_works", [True, False])
def test_the_first_cell_installs_from_the_repository_once_it_is_set(tmp_path, pip_works):
    pip = "open('contractlab.py', 'w').close()" if pip_works else "pass"
    done = first_cell_without_the_package(REPOSITORY, pip, tmp_path)
    assert f'pip install --quiet "contractlab[fast] @ git+{REPOSITORY}"' in done.stdout
    assert ("could not be installed" in done.stderr) == (not pip_works) == bool(done.returncode)


@pytest.mark.parametrize("url", ["", REPOSITORY])
def test_a_build_in_an_ascii_locale_shows_the_buttons_only_with_a_url(tmp_path, url):
    for folder in ("booktools", "contractlab", "coursekit"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__py*"))
    (tmp_path / "chapters/reference").mkdir(parents=True)
    references = ("chapters/reference/references.bib", "chapters/reference/code.md")
    for file in ("pyproject.toml", "README.md", *references):
        shutil.copy(ROOT / file, tmp_path / file)
    config = (ROOT / "_config.yml").read_text("utf-8")
    (tmp_path / "_config.yml").write_text(
        re.sub(r"(?m)^  url: .*", f'  url: "{url}"', config), "utf-8"
    )
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: chapters/one\n", "utf-8")
    cells = [nbformat.v4.new_markdown_cell("# Step ψ"), nbformat.v4.new_code_cell("print('ε' * 2)")]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "chapters/one.ipynb"
    )
    ascii_only = {
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
        "CONTRACTLAB_REPOSITORY": "",
    }
    build = "from jupyter_book.cli.main import main; main(['build', '.', '-W'])"
    run(sys.executable, "-c", build, cwd=tmp_path, env=os.environ | ascii_only, errors="replace")

    html = (tmp_path / "_build/html/chapters/one.html").read_text("utf-8")
    assert "εε" in html
    expected = [
        "https://colab.research.google.com/github/OWNER/NAME/blob/notebooks/one.ipynb",
        "https://mybinder.org/v2/gh/OWNER/NAME/HEAD?urlpath=lab/tree/chapters/one.ipynb",
        REPOSITORY,
    ]
    assert sorted(set(re.findall(r'href="(https://[^"]*)"', html))) == sorted(
        expected if url else []
    )
    offered = (tmp_path / "_build/html/notebooks/one.ipynb").read_text("utf-8")
    assert (f"git+{REPOSITORY}" in offered) == bool(url)


@pytest.mark.skipif(os.name == "nt", reason="the workflow's step is a shell script")
def test_the_workflow_puts_the_notebooks_on_the_branch_that_colab_reads(tmp_path):
    job = yaml.safe_load((ROOT / ".github/workflows/pages.yml").read_text("utf-8"))["jobs"]["build"]
    run("git", "init", "--bare", "remote", cwd=tmp_path)
    run("git", "clone", "remote", "work", cwd=tmp_path)
    built = tmp_path / "work/_build/html/notebooks"
    built.mkdir(parents=True)
    shutil.copy(ROOT / ".gitignore", tmp_path / "work")
    for name in ("one.ipynb", "all.zip"):
        (built / name).touch()
    environment = os.environ | {"RUNNER_TEMP": str(tmp_path), "GITHUB_SHA": "0"}
    run("bash", "-e", "-c", job["steps"][-1]["run"], cwd=tmp_path / "work", env=environment)
    assert (
        run("git", "ls-tree", "-r", "--name-only", "notebooks", cwd=tmp_path / "remote")
        == "one.ipynb\n"
    )
