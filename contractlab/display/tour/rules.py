"""The course of a tour: one hidden market after another, each played batch by batch."""

from contractlab._checks import Seed
from contractlab.display.hiring import Hiring
from contractlab.display.tour.markets import CROWDS, Crowd

START = (20, 20)  # where the controls stand at first: base pay and bonus, in cents


class Tour(Hiring):
    """The game in progress. Every market comes once before any comes again."""

    units_per_dollar = 100

    def __init__(
        self, seed: Seed, batches: int, workers: int, crowds: tuple[Crowd, ...] = CROWDS
    ) -> None:
        super().__init__(seed, batches, workers)
        self._crowds, self._to_come = crowds, list(crowds)
        self.move_on()

    def move_on(self) -> None:
        """Start afresh in another market."""
        choices = self._to_come
        if not choices:
            self._to_come = list(self._crowds)
            choices = [crowd for crowd in self._crowds if crowd is not self.crowd]
        self.crowd: Crowd = choices[self.rng.integers(len(choices))]
        self._to_come.remove(self.crowd)
        self.number = len(self._crowds) - len(self._to_come)
        self.hidden_market, self.posted = self.crowd.market, []
