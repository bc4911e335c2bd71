"""Which units the running rules ask for."""

from kibilint.common.caching import cached_property
from kibilint.units.catalog import Unit
from kibilint.units.labels import Label, Topic
from kibilint.units.lexicon import Lexicon, lexicon


class UnitFilter:
    """Accepts the units of some topics, and the rules' own units."""

    def __init__(self, topics: Topic, own_units: tuple[Unit, ...] = ()) -> None:
        self.topics = topics
        self.own_units = own_units
        self._wanted = tuple(topics)

    @cached_property
    def lexicon(self) -> Lexicon:
        """Built on first use, which a run over files without units never gets to."""
        return lexicon(self.own_units)

    def wants(self, label: Label) -> bool:
        return label.topic in self._wanted
