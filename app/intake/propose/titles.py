"""What a title says of the rows beneath it, and how far down that holds."""

from app.intake.plan import Purpose, TablePlan, taken_as
from app.intake.reasons import Why
from app.intake.tags.headings import Topic, is_a_title, topic_of
from app.platform.problems import quoted

__all__ = ["HOLDS_RESULTS", "IN_DOUBT", "Titles"]

HOLDS_RESULTS = taken_as("results", "holds_results", "nothing marks it as anything else.")
IN_DOUBT = taken_as("history", "in_doubt", "nothing says for certain whose figures these are.")
"""A table with this reason is not used, and is asked about."""


class Titles:
    """Follows the titles of one part, from the top."""

    def __init__(self, part: str) -> None:
        topic = topic_of(part)
        self.begin(topic if topic in ("history", "delivery_note", "limits") else None, part)

    def begin(self, topic: Topic | None, text: str = "", only_for_rows: bool = False) -> None:
        """One that is `only_for_rows` does not hold for a table with a heading."""
        self.topic, self.text, self._only_for_rows = topic, text, only_for_rows
        self.is_fresh, self.has_rows = True, False
        """Fresh while nothing but prose has come since the title."""

    def see_title(self, text: str, only_for_rows: bool = False) -> None:
        topic = topic_of(text)
        ends_it = any(word in text.lower() for word in ("fuel", "bunker", "additional test"))
        if topic and (self.topic != "no_analysis" or ends_it):
            self.begin(topic, text, only_for_rows)

    def see_row(self) -> None:
        self.is_fresh, self.has_rows = False, True

    def see_line_above(self, text: str) -> None:
        """The line just above a later table's first row, which counts even as a sentence or an unknown title."""
        if not self.is_fresh or self.topic in (None, "results"):
            speaks_of_others = topic_of(text) in ("history", "doubtful")
            may_end_it = self.topic in ("history", "delivery_note") and self.has_rows and is_a_title(text)
            if speaks_of_others or (may_end_it and len(text.split()) < 4):
                self.begin("doubtful", text)

    def see_heading(self, table: TablePlan, is_repeated: bool) -> None:
        """A title holds for the table just beneath it, and for that table's heading repeated further down."""
        holds = self.is_fresh or (is_repeated and self.has_rows) or self.topic == "no_analysis"
        has_results = table.orientation == "long" and bool(table.with_role("value"))
        has_limits = bool(table.with_role("limit", "min", "max"))
        is_outweighed = (self.topic == "advice" and has_results) or (self.topic == "limits" and has_limits)
        if not holds or is_outweighed or self._only_for_rows:
            self.begin(None)

    def purpose_of(self, table: TablePlan, goes_on: bool = False) -> tuple[Purpose, Why]:
        """A row that `goes_on` in the columns of a table of results is never taken for advice without a question."""
        topic = self.topic
        if topic is None or topic == "results":
            is_limits = table.purpose == "limits" and table.why and not goes_on
            return ("limits", table.why) if is_limits and table.why else ("results", HOLDS_RESULTS)
        if topic == "doubtful" or (goes_on and topic in ("advice", "limits")):
            return "history", IN_DOUBT
        return topic, taken_as(topic, "title", f"it stands beneath {quoted(self.text)}.")
