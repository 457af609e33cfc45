"""The files of a trial: the coming lots, their results, and perhaps a rule to try."""

import streamlit as st

from robauction.history.bids import headings
from robauction.history.trial.lot_table import ARM, NEW, RESERVE, SIDE, TODAY, stated_side
from robauction.sheets.sheet import Sheet
from robauction.ui import text
from robauction.ui.tables.table_file import Role, TableFile
from robauction.ui.uploads import TABLE_ENDINGS, file_uploader, privacy_statement
from robauction.words.formatting import quoted

# The session keeps each file under its key. These start with "data-", so the files go with the past auctions.
RULE_KEY = "data-trial-rule"


class TrialFile(TableFile):
    def headed(self, pattern: str, role: str) -> dict[str, str]:
        """Suggests the role for the first column whose heading fits."""
        return dict([(each.name, role) for each in self.sheet().columns if headings.named(each, pattern)][:1])


class ComingLots(TrialFile):
    key = "data-trial-lots"

    def roles(self) -> dict[str, Role]:
        return {"lot": Role("Lot", ("auction",)), "today": Role("Today's reserve", ("today",))}

    def suggest(self) -> dict[str, str]:
        lot = self.headed(f"^lot|{headings.LOT}", "lot") or self.headed(headings.AUCTION, "lot")
        return (lot or {self.sheet().names[0]: "lot"}) | self.headed(headings.RESERVE, "today")


class Results(TrialFile):
    key = "data-trial-results"

    @property
    def side(self) -> str:
        return str(self.choices.get("side") or stated_side(self.sheet()) or "sell")

    def roles(self) -> dict[str, Role]:
        return {
            "price": Role("Price", ("value",)),
            "arm": Role("Arm", ("arm",)),
            "lot": Role("Lot", ("auction",), shared=True),
            "estimate": Role("Estimate", ("estimate",)),
            "each": Role("Kind of lot", ("each",)),
        }

    def suggest(self) -> dict[str, str]:
        sheet = self.sheet()
        # The coming lots may have had prices of their own, so only a column after the plan's can hold the results.
        start = sheet.names.index(RESERVE) + 1 if RESERVE in sheet.names else 0
        added = [each for each in sheet.columns[start:] if each.name != SIDE]
        other = f"{headings.NOT_PAID}|{headings.RESERVE}|{headings.APPRAISAL}"
        prices = [each for each in added if headings.named(each, headings.PRICE) and not headings.named(each, other)]
        price = {each.name: "price" for each in (prices or added[: len(added) == 1])[:1]}
        return self.headed(headings.APPRAISAL, "estimate") | self.headed(f"^{ARM}$", "arm") | price


def is_plan(sheet: Sheet) -> bool:
    """Whether the sheet is a trial's plan, with or without results. A sheet that lists bids is a history instead."""
    arms = ({name.casefold() for name in each.labels.names} for each in sheet.columns if each.name.casefold() == ARM)
    has_bids = any(headings.named(each, "^bid(der)?( id| name| amount)?$") for each in sheet.columns)
    return {TODAY, NEW} in arms and not has_bids


def trial_files() -> bool:
    """Whether the visitor has given us any file for a trial."""
    return any(key in st.session_state for key in (ComingLots.key, Results.key, RULE_KEY))


def upload_box(label: str, kind: type[TrialFile]) -> None:
    """An uploader, and the name of the file that it was last given."""

    def take(name: str, content: bytes) -> None:
        st.session_state[kind.key] = kind(name, content)

    file_uploader(label, f"upload-{kind.key}", take, TABLE_ENDINGS, help=text.plain(privacy_statement()))
    if kept := st.session_state.get(kind.key):
        file_in_use(f"Using {quoted(kept.name)}.", kind.key)


def file_in_use(sentence: str, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        text.caption(sentence)
        st.button("Remove", f"{key}-remove", type="tertiary", on_click=st.session_state.pop, args=(key, None))
