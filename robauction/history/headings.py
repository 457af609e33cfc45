"""What columns are usually called. Patterns match a heading in lower case, with single spaces between its words."""

import re

from robauction.sheets.columns import Column

_ID = r"( ?(id|no|nr|num|number|name|code|ref|#))?"
_TENDERS = "tender|letting|solicitation|rfq|rfp|procurement|contract|ausschreibung|licitación"
_SUPPLIERS = "supplier|contractor|tenderer|lieferant|fournisseur|proveedor"

TENDER = rf"^({_TENDERS}){_ID}$"
SUPPLIER = rf"^({_SUPPLIERS}){_ID}$"
VENDOR = rf"^(vendor|firm|company){_ID}$"
QUOTE = r"\b(quote|quotation|quoted)\b"
AUCTION = rf"^(auction|auktion|lot|los|sale|listing|ihale|subasta|vente|request|impression|{_TENDERS}){_ID}$"
ROUND = rf"(^| )(round|period|group|session)( id in subsession|{_ID})$"
BIDDER = (
    rf"^(bidder|buyer|user|customer|participant|bieter|käufer|alıcı|postor|enchérisseur|acheteur|{_SUPPLIERS}){_ID}$"
)
PERSON = rf"^(respondent|response|person|subject|student|name|participant|customer|user){_ID}$"
BID = r"\b(max|proxy)?(bid|offer|gebot|offre|enchère|puja|oferta|teklif|quote|quotation)(amount|value|price)?\b"
PRICE = r"price|\bpr\b|hammer|preis|prix|precio|fiyat|\bsold\b|closing|winning|final|result|reali[sz]ed|\bpaid\b"
RESERVE = r"reserve|\bfloor|^(open|start|min|base)(ing|imum)? ?(bid|price|pr)?\b|startpreis|mindestgebot|\bceiling"
APPRAISAL = r"apprais|estimate|\badv|assess|book value|list price|retail|schätz"
CURRENCY = r"^(\w+ )?(currency|curr|ccy|währung|devise|moneda|para birimi)( (code|id|symbol))?$"
WINNER = r"^(is )?(winner|won|win|awarded|award|selected|rank|bid rank)$"


def named(column: Column, pattern: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\s_.-]+", " ", column.name[:200]).strip().lower()
    return bool(re.search(pattern, words))
