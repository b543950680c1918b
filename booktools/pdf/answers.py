"""Move the answers and the solutions to the back, with page references both ways."""

from collections.abc import Callable, Iterator
from html import escape

from bs4 import Tag

from booktools.pdf.leaves import Leaf, parse, title_of, words
from booktools.pdf.places import Places


def move_to_the_back(leaves: list[Leaf], places: Places) -> list[Leaf]:
    """Returns the new leaves."""
    back = [
        _gather("Answers to the predictions", _take_answers, leaves, places),
        _gather("Solutions to the exercises", _take_solutions, leaves, places),
    ]
    return [leaf for leaf in back if leaf.article.find("h2")]


def _gather(
    title: str, take: Callable[[Leaf, Places], Iterator[Tag]], leaves: list[Leaf], places: Places
) -> Leaf:
    article = parse(f'<article class="bd-article book-answers"><section><h1>{title}</h1></section>')
    for leaf in leaves:
        if boxes := list(take(leaf, places)):
            heading = parse(f"<h2>Chapter {escape(words(leaf.heading))}</h2>")
            article.select("section", limit=1)[0].extend([heading, *boxes])
    return Leaf(article)


def _take_answers(leaf: Leaf, places: Places) -> Iterator[Tag]:
    """The result that follows a question stays, because the text goes on to discuss it."""
    questions, answers = leaf.article.select(".box-predict"), leaf.article.select(".box-answer")
    for number, (question, answer) in enumerate(zip(questions, answers, strict=True), 1):
        name = f"Prediction {leaf.chapter}.{number}"
        title_of(question).string = name
        _add_to_title(question, f"Answer on p.&nbsp;{places.page_of(answer)}")
        question.append(
            parse('<p class="pause">Cover what follows until you have made your prediction.</p>')
        )
        title_of(answer).string = f"{name}. {words(title_of(answer))}{_choice(question, answer)}"
        _add_to_title(answer, f"Question on p.&nbsp;{places.page_of(question)}")
        reminder = f"Now read the answer to {name}, on p.&nbsp;{places.page_of(answer)}."
        yield answer.replace_with(parse(f'<p class="turn-to">{reminder}</p>'))


def _choice(question: Tag, answer: Tag) -> str:
    """The words of the right choice, since its letter says little so far from the question."""
    letter = words(title_of(answer)).removeprefix("Answer: ")
    for choice in map(words, question.select("li")):
        if choice.startswith(f"{letter}. "):
            return choice.removeprefix(letter)
    return ""


def _take_solutions(leaf: Leaf, places: Places) -> Iterator[Tag]:
    exercises, solutions = leaf.article.select(".exercise"), leaf.article.select(".solution")
    for exercise, solution in zip(exercises, solutions, strict=True):
        title_of(solution).string = f"Solution to {words(title_of(exercise))}"
        _add_to_title(exercise, f"Solution on p.&nbsp;{places.page_of(solution)}")
        _add_to_title(solution, f"Exercise on p.&nbsp;{places.page_of(exercise)}")
        yield solution.extract()


def _add_to_title(box: Tag, note: str) -> None:
    title = title_of(box)
    title.string = words(title)
    title.append(parse(f'<span class="counterpart"> {note}</span>'))
