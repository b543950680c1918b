"""The site's search. What should be found is read from the built pages, never from the index."""

import re
from urllib.parse import quote_plus

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from booktools.search.entries import read_page
from tests.site.reading import LAPTOP, PHONE, accessibility_faults, settle

expect.set_options(timeout=30_000)

CHAPTER = "chapters/06-high-low.html"
RESULTS = ".search-list > li > a"
ABBREVIATIONS = {
    "Algorithm": "Alg.",
    "Assignment": "HW",
    "Chapter": "Ch.",
    "Corollary": "Cor.",
    "Definition": "Def.",
    "Exercise": "ex",
    "Figure": "Fig.",
    "Lemma": "Lem.",
    "Section": "§",
    "Theorem": "Thm",
}
# Loading the page once for each of thousands of queries would take too long.
ANSWERS = """queries => {
  window.entries ??= book.search.readIndex(book.searchIndex);
  return queries.map(query => {
    const {results, summary} = book.search.answer(entries, query);
    const target = ({entry, passage}) => `${entry.page}#${(passage ?? entry).anchor}`;
    return {summary, targets: results.map(target)};
  });
}"""
EVERY_SNIPPET = """() => book.search.readIndex(book.searchIndex).flatMap(entry =>
  [undefined, ...entry.passages].map(passage => [
    `${entry.page}#${(passage ?? entry).anchor}`,
    book.html('p', {}, book.search.rendered(entry.title, new Set())).textContent,
    book.html('p', {}, book.search.snippet({entry, passage}, new Set())).textContent,
  ]))"""
OPEN_SECRETS = """() => [...document.querySelectorAll('.box-answer, .solution')]
  .filter(box => box.lastElementChild.checkVisibility()).length"""


@pytest.fixture(scope="module")
def articles(site):
    pages = {
        path.relative_to(site).as_posix(): re.search(
            r"<article.*</article>", path.read_text("utf-8"), re.S
        )
        for path in [site / "index.html", *site.glob("chapters/**/*.html")]
    }
    return {name: BeautifulSoup(found[0], "html.parser") for name, found in pages.items() if found}


@pytest.fixture(scope="module")
def numbered(articles):
    """The address of each numbered thing, by its name."""
    things = {}
    for page, article in articles.items():
        for number in article.select(":is(h1, h2) > .section-number"):
            kind = "Chapter" if number.parent.name == "h1" else "Section"
            things[f"{kind} {number.text.strip('. ')}"] = page, number.find_parent("section")
        for label in article.select(".caption-number"):
            things[label.text.strip()] = page, label.parent.parent
        for box in article.select(".box[id]"):
            if parts := re.fullmatch(r"([a-z]+)-(\d\d?(?:-\d+)?)", box["id"]):
                things[f"{parts[1].title()} {parts[2].replace('-', '.')}"] = page, box
        for link in article.select("tr a[download]"):
            things[f"Assignment {link.text.partition('.')[0]}"] = page, link.find_parent("tr")
    return {name: f"{page}#{element['id']}" for name, (page, element) in things.items()}


@pytest.fixture(scope="module")
def search_page(open_page, address):
    page = open_page(f"{address}search.html", typeset=False)
    yield page
    page.close()


@pytest.fixture
def search(open_page, address):
    """Open the results of a query, as a reader does."""
    opened = []

    def results(query, **options):
        page = open_page(f"{address}search.html?q={quote_plus(query)}", **options)
        opened.append(page)
        expect(page.locator(".search-summary")).not_to_be_empty()
        return page

    yield results
    for page in opened:
        assert page.problems == []
        page.close()


def answers(page, queries):
    return dict(zip(queries, page.evaluate(ANSWERS, list(queries)), strict=True))


def first_results(page, queries):
    return {query: "".join(found["targets"][:1]) for query, found in answers(page, queries).items()}


def rare_word(articles, selector):
    """A word that the chapter has only once, in an element of this kind."""
    article = articles[CHAPTER]
    text, everything = " ".join(p.text for p in article.select(selector)), article.text.lower()
    return [w for w in re.findall(r" ([a-z]{6,}) ", text) if everything.count(w[:5]) == 1][-1]


def expect_on_the_hit(page):
    page.wait_for_url(re.compile("#passage-"))
    settle(page)
    expect(page.locator(f"#{page.url.partition('#')[2]} mark").first).to_be_in_viewport()


def test_every_numbered_thing_is_found_first_by_its_name(search_page, numbered):
    assert {name.split()[0] for name in numbered} >= {*ABBREVIATIONS, "Claim", "Invariant"}
    wanted = {}
    for name, target in numbered.items():
        kind, number = name.split()
        short = ABBREVIATIONS.get(kind, kind)
        for query in (name, name.upper(), f"{short} {number}", f"{short.lower()}{number}"):
            wanted[query] = target
    assert first_results(search_page, wanted) == wanted


def test_a_name_is_found_inside_a_longer_query(search_page, numbered, articles):
    page, anchor = numbered["Exercise 4.2"].split("#")
    solution = articles[page].find(id=anchor).find_next(class_="solution")
    wanted = {
        "proof of the paper's Lemma 5.3(b)": numbered["Lemma 5.3"],
        "chapter 4, exercise 2": numbered["Exercise 4.2"],
        "Lemma 8.3 in chapter 11": numbered["Lemma 8.3"],
        "solution to exercise 4.2": f"{page}#{solution['id']}",
        "Exercise 4.2 solution": f"{page}#{solution['id']}",
    }
    assert first_results(search_page, wanted) == wanted


def test_a_number_that_does_not_exist_is_said_not_to(search_page, numbered):
    near_misses = {f"{name}{ending}" for name in numbered for ending in ("0", ".9")}
    near_misses |= {f"Theorem {name.split()[1]}" for name in numbered}
    for query, found in answers(search_page, sorted(near_misses - set(numbered))).items():
        assert found["summary"].startswith(f"The book has no {query}")
        assert not found["targets"] or "mention" in found["summary"]


def test_titles_and_glossary_terms_rank_well(search_page, articles):
    def title(heading):
        return "".join(heading.find_all(string=True, recursive=False))

    pages = {title(a.h1): f"{page}#{a.h1.parent['id']}" for page, a in articles.items()}
    assert first_results(search_page, pages) == pages
    glossary = "chapters/reference/glossary.html"
    terms = {title(h): f"{glossary}#{h.parent['id']}" for h in articles[glossary].select("h2")}
    for term, found in answers(search_page, terms).items():
        assert terms[term] in found["targets"][:3], term
        assert len(set(found["targets"])) == len(found["targets"]), term


def test_the_forms_of_a_word_find_and_mark_the_same_hits(search, search_page):
    def links(query):
        results = search(query, typeset=False).locator(RESULTS)
        return results.evaluate_all("links => links.map(link => link.href)")

    assert links("misprints") == links("Misprint") != []
    for pair in (["penalty", "penalties"], ["tie", "ties"], ["bonus", "bonuses"]):
        one, many = answers(search_page, pair).values()
        assert one["targets"] == many["targets"] != []


def test_no_snippet_shows_a_secret_or_tex_and_each_has_its_anchor(search_page, articles):
    elements = {
        f"{page}#{element['id']}": element
        for page, article in articles.items()
        for element in article.find_all(id=True)
    }
    secrets = 0
    for target, title, snippet in search_page.evaluate(EVERY_SNIPPET):
        assert not re.search(r"\\[a-z(\[]|[⟦⟧]", title + snippet), target
        around = {
            name for tag in elements[target].self_and_parents for name in tag.get("class", [])
        }
        if around & {"solution", "box-answer"}:
            assert snippet.endswith("its text is not shown here."), target
            secrets += 1
    assert secrets > len(articles)


def test_the_result_between_a_question_and_its_answer_is_secret_too():
    html = """<section id="a"><h1>A</h1><p>Before</p>
    <div class="box-predict"><p class="admonition-title">Predict</p><p>Question</p></div>
    <p>Result</p>
    <div class="box-answer"><p class="admonition-title">Answer: B</p><p>Reason</p></div>
    <p>After</p></section>"""
    anchored, [entry] = read_page(html)
    assert [text for _, text, role in entry["passages"] if role == "answer"] == ["Result", "Reason"]
    assert re.sub(r' id="passage-\w+"', "", anchored) == html
    # A link to a passage outlives a change to another one.
    _, [edited] = read_page(html.replace("<p>Before", "<p>New</p><p>Changed"))
    assert edited["passages"][-1] == entry["passages"][-1]


@pytest.mark.parametrize("screen", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_each_result_lands_on_its_hit_after_back_and_in_a_new_tab(search, open_page, screen):
    page = search("envelope", viewport=screen, typeset=screen is PHONE)
    hits = page.locator(f"{RESULTS}[href*='#passage-']")
    for k in range(2):
        hits.nth(k).click()
        expect_on_the_hit(page)
        page.go_back()
    # This page shares no storage with the first.
    tab = open_page(hits.nth(2).evaluate("link => link.href"), viewport=screen, typeset=False)
    expect_on_the_hit(tab)
    tab.close()


def test_a_numbered_result_lands_on_its_anchor_and_the_menu_forgets_the_search(search):
    page = search("lemma 5.2", typeset=False)
    page.locator(RESULTS).first.click()
    expect(page.locator("#lemma-5-2 > .admonition-title")).to_be_in_viewport()
    assert page.evaluate(OPEN_SECRETS) == 0
    page.go_back()
    page.locator(".bd-sidebar-primary a[href*='06-high-low']").click()
    page.wait_for_url(f"**/{CHAPTER}")
    settle(page)
    expect(page.locator("article h1")).to_be_in_viewport()
    expect(page.locator("mark")).to_have_count(0)


@pytest.mark.parametrize("secret", [".solution", ".box-answer"])
def test_a_hit_in_a_secret_uncovers_that_one_alone(open_page, address, articles, secret):
    page = open_page(f"{address}chapters/how-to/many-cores.html", typeset=False)
    page.keyboard.press("Control+k")
    page.keyboard.type(rare_word(articles, f"{secret} p"))
    page.keyboard.press("Enter")
    result = page.locator(".search-list > li", has=page.locator(f"a[href^='{CHAPTER}']"))
    expect(result).to_contain_text("its text is not shown here")
    result.locator("a").click()
    expect_on_the_hit(page)
    assert page.evaluate(OPEN_SECRETS) == 1
    expect(page.locator(".box-predict .verdict:not(:empty)")).to_have_count(0)
    page.get_by_role("button", name="Hide the search marks").click()
    expect(page.locator("mark")).to_have_count(0)
    assert "highlight" not in page.url
    assert page.problems == []
    page.close()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_list_is_readable_and_its_formulas_are_typeset(search, scheme):
    page = search("virtual width", viewport=PHONE, color_scheme=scheme)
    expect(page.locator(RESULTS).first).to_have_text("Chapter 3: Virtual width")
    page.get_by_role("button", name="Show all").click()
    total = int(page.locator(".search-summary").inner_text().split()[0])
    expect(page.locator(RESULTS)).to_have_count(total)
    expect(page.locator(".search-formula").first).to_be_attached()
    expect(page.locator(".search-formula:not(:has(mjx-container)), mjx-merror")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert accessibility_faults(page) == []


@pytest.mark.parametrize(
    ("query", "line"),
    [
        ("  ", "Type what you are looking for."),
        ("<qqq>[(*", "Nothing was found for “<qqq>[(*”. Check the spelling."),
        ("<b>regret</b> qqq", "Nothing has all the words of “<b>regret</b> qqq”."),
    ],
)
def test_a_query_stays_text_and_a_fruitless_one_gets_advice(search, query, line):
    page = search(query, typeset=False)
    expect(page.locator(".search-summary")).to_contain_text(line)
    expect(page.get_by_role("searchbox")).to_have_value(query.strip())


def test_words_for_paper_are_not_in_the_index():
    _, [entry] = read_page(
        """<section id="a"><h1>A</h1><p>Screen<span class="paper-only">ink</span></p>
        <div class="paper-only"><p>ink</p></div></section>"""
    )
    assert [text for _, text, _ in entry["passages"]] == ["Screen"]


def test_only_the_search_page_loads_the_index(site, articles):
    for page in [*articles, "search.html"]:
        scripts = " ".join(
            re.findall(r'<script[^>]* src="([^"]+)', (site / page).read_text("utf-8"))
        )
        assert ("search/index.js" in scripts) == (page == "search.html")
        assert "sphinx_highlight" not in scripts


def test_the_search_works_from_a_folder(browser, site):
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(f"{(site / 'search.html').resolve().as_uri()}?q=misprints")
    expect(page.locator(".search-snippet mark").first).to_contain_text("misprint")
    page.locator(RESULTS).first.click()
    expect_on_the_hit(page)
    assert errors == []
    page.close()
