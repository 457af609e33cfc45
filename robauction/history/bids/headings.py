"""What columns are usually called. Patterns match a heading in lower case, with single spaces between its words."""

import re

from robauction.sheets.columns import Column

_ID = r"( ?(id|no|nr|num|number|name|code|ref|#))?"
_TENDERS = "tender|letting|solicitation|rfq|rfp|procurement|ausschreibung|licitación"
_SUPPLIERS = "supplier|contractor|tenderer|lieferant|fournisseur|proveedor"

TENDER = rf"^({_TENDERS}){_ID}$"
SUPPLIER = rf"^({_SUPPLIERS}){_ID}$"
VENDOR = rf"^(vendor|firm|company){_ID}$"
QUOTE = r"\b(quote|quotation|quoted)\b"
CONTRACT = rf"^(contract|project){_ID}$"
AUCTION = (
    r"^(n[°o] (de )?)?(auction|auktion|lot|lote|lotto|los|sale|listing|ihale|subasta|vente|request|impression|contract|"
    rf"{_TENDERS}){_ID}$"
)
# These name an auction only in a file with bidders, and with no better column.
LOT = rf"^(project|job|tract|parcel|query){_ID}$|^(item|product|property|vehicle) ?(id|no|nr|number|#)$"
# Lots and groups may be numbered anew in each of these.
SALE = rf"^(sale|auction|session|letting)({_ID}| date| day)$|^(date|year|event (id|no|date))$"
ROUND = rf"(^| )(round|period|group|session)( id in subsession|{_ID})$"
BIDDER = (
    r"^(bidder|buyer|buyer network|paddle|user|customer|participant|bieter|käufer|alıcı|postor|enchérisseur|acheteur|"
    rf"{_SUPPLIERS}){_ID}$"
)
PERSON = rf"^(respondent|response|person|subject|student|name|participant|customer|user){_ID}$|^(case|resp) ?id$"
BID = r"\b(max|proxy)?(bid|offer|gebot|offre|enchère|puja|oferta|teklif|quote|quotation)(amount|value|price)?\b"
AMOUNT = r"amount|\bamt\b|value|valuation|\bwtp\b|\bpay\b|betrag|montant|total|cost|\bcpm\b"
IDENTIFIER = r"(^| |auction|item|lot|bidder|user)(id|no|nr|number|code|#)$"
PRICE = (
    r"price|\bpr\b|hammer|preis|prix|precio|fiyat|\bsold\b|closing|winning|final|result|reali[sz]ed|\bpaid\b|zuschlag"
)
RESERVE = r"reserve|\bfloor|^(open|start|min|base)(ing|imum)? ?(bid|price|pr)?\b|startpreis|mindestgebot|\bceiling"
CALLED_APPRAISAL = r"apprais|\badv"  # columns that messages call "the appraisal"
APPRAISAL = r"apprais|estimate|\badv|assess|book value|list price|retail|schätz"
CURRENCY = r"^(\w+ )?(currency|curr|ccy|währung|devise|moneda|para birimi)( (code|id|symbol))?$"
STATUS = r"status|result|outcome|sold"
TIME = r"time|date|created|placed"
UNIT_PRICE = r"\bunit (price|cost|rate)\b|\b(price|cost) per\b"
ESTIMATE = r"(engineer|owner|architect|agency)\W?s? est(imate|\.)?"

# The file's own record of the outcome. A plain price may be something else, so it can never rule out advice alone.
WINNER = (
    rf"(^| )(winner|won|win|awarded( to)?|award|selected|winning (bidder|{_SUPPLIERS}))( flag|{_ID})\??$|^(bid )?rank$"
)
PAID = (
    r"\b(paid|payment|sold for|zuschlag)$|\bpay ?price|"
    r"\b(final|closing|clearing|hammer|winning|sale|sold|selling|award|awarded) (price|bid|amount)$|price reali[sz]ed"
)
PLAIN_PRICE = r"^(group |auction )?(price|preis|prix|precio)$"
RECORD = f"{WINNER}|{PAID}|{PLAIN_PRICE}"
NOT_PAID = r"\b(deposit|fee|tax|shipping|date|participant|is|has)\b"


# The columns that reading looks at even when the user has not chosen them.
CONSULTED = "|".join([RECORD, STATUS, CURRENCY, BIDDER, VENDOR, SALE, RESERVE, "reserve met|retract|cancel|withdraw"])


def named(column: Column, pattern: str) -> bool:
    """Whether the column's name matches, with "bidTime" and "bid_time" both read as "bid time"."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\s_.-]+", " ", column.name[:200]).strip().lower()
    return bool(re.search(pattern, words))
