"""What the headings of a table of positions mean, in the languages of the larger brokers."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..cells.vocabulary import fold, names_percent, names_time, role
from .currencies import CODES

LABELS = ("symbol", "isin", "identifier", "name")
SIZES = ("value", "amount", "weight", "quantity", "cost")
FIGURES = (*SIZES, "price", "unit cost", "multiplier", "rate")
COUNTED = re.compile(r"(?i)\b(shares|units|qty|quantity|positions?|holdings?|contracts|pos)\b")

# Each entry is a heading without its spaces, accents, punctuation, brackets and currency.
# Those before a bar are preferred to those after it.
_WORDS = {
    "symbol": "symbol symbols ticker tickers tickersymbol epic tidm symbole simbolo symbool kurzel tradingsymbol "
    "codigodenegociacao 銘柄コード 銘柄コードティッカー ティッカー 证券代码 股票代码 基金代码 股票代號 종목코드 "
    "| code codigo stockcode securitycode asxcode scrip scripcode ric sym コード 代码 代號",
    "short name": "kortnamn |",
    "isin": "isin |",
    "contract": "optioncode optionsymbol |",
    "identifier": "cusip | wkn sedol securityid identifier securityidentifier valoren",
    "name": "description security securityname securitydescription investment investmentname company companyname "
    "holdingname stockname fundname schemename issuer nameofissuer financialinstrument bezeichnung wertpapier "
    "wertpapiername wertpapierbezeichnung libelle titolo descrizione descripcion verdipapir 銘柄 銘柄名 ファンド名 "
    "证券名称 股票名称 股票名稱 基金名称 종목명 "
    "| name nom nombre nome naam namn navn nimi nazwa nazev 名称 名稱 "
    "| holding holdings asset fund funds etf instrument product produkt produit producto prodotto produto "
    "position stock stocks titel ativo fonds scheme",
    "value": "marketvalue mktval mktvalue currentvalue positionvalue endingvalue curval netliq kurswert marktwert "
    "valorisation controvalore valordemercado valoredimercato valoratualizado marktwaarde marknadsvarde "
    "markedsverdi markedsværdi markkinaarvo valeurmarchande 評価額 評価金額 時価評価額 "
    "市值 最新市值 参考市值 평가금액 "
    "| value totalvalue valuein valuation wert valeur valor valore waarde varde verdi værdi arvo wartosc hodnota",
    "amount": "| amount balance betrag montant importe saldo",
    "weight": "weight weights weighting allocation ofportfolio current actual currentweight actualweight "
    "currentallocation actualallocation percentofportfolio portfolioweight ofassets gewicht gewichtung anteil poids "
    "peso weging vikt andel udzial 構成比 | target targetweight targetallocation percent percentage pct",
    "quantity": "quantity qty shares units sharesheld unitsheld quantityavailable stuck stuckzahl stucke anzahl "
    "stucknom stucknominale bestand quantite qte cantidad titulos participaciones quantita quantidade aantal antal "
    "antall maara ilosc liczba pocet sshprnamt 数量 保有数量 保有株数 保有口数 股票余额 证券数量 持仓数量 持有数量 "
    "股數 보유수량 | nominal nominale menge volym pos par parvalue facevalue",
    "price": "lastprice currentprice marketprice markprice mark last ltp cmp aktkurs aktuellerkurs bewertungskurs "
    "dernier derniercours slotkoers senaste senastekurs senastenav sistekurs pzodimercato "
    "現在値 基準価額 市价 现价 最新价 현재가 "
    "| price shareprice unitprice closeprice close closing nav kurs schlusskurs cours precio prezzo preco koers cena",
    "unit cost": "costbasisprice gav snittkurs gak pru pmc "
    "tradeprice openprice 取得単価 平均取得価額 成本价 平均成本价 매입가 |",
    "cost": "costbasismoney 取得金額 取得総額 持仓成本 매입금액 |",
    "multiplier": "mult multiplier contractsize |",
    "rate": "fxratetobase | fxrate exchangerate fx devisenkurs wechselkurs cambiodimercato wisselkoers valutakurs",
    "currency": "currency currencyprimary ccy curr wahrung devise moneda moeda divisa valuta valuutta "
    "waluta 通貨 币种 |",
    "exchange": "exchange listingexchange mic exch primaryexchange | market marknad mercato mercado borse beurs 市場",
    "country": "| location country land",
    "type": "assettype securitytype sectype assetcategory producttype investmenttype instrumenttype holdingtype "
    "wertpapierart gattung strumento | assetclass",
    "class": "putcall callput type typ tipo 種別 | category",
    "side": "side longshort ls direction positiontype positiondirection |",
    "level": "datadiscriminator levelofdetail |",
    "acquired": "dateacquired acquired acquisitiondate purchasedate tradedate opendate opendatetime buydate "
    "kaufdatum 買付日 |",
    "trade": "transactiontype buysell action transaction transcode | activity activitytype proceeds datesold "
    "settlementdate settledate exdate paydate transactiondate orderid ordertype orderart ordernummer ausfuhrungsdatum "
    "tradeid 約定日",
    "account": "account acct portfolio registration plan konto kontonummer depot depotnummer compte cuenta conto "
    "conta rekening 口座 口座区分 預り区分 |",
    "other": "volume sector industry 損益 含み損益 評価損益 前日比 |",
}
_ACCOUNT = r"^(client |sub )?(account|acct|plan|portfolio) (name|number|no|num|id|type|nickname|registration|descr)"
_TRADE = r"^transaction (?!fee|cost|curr)|^exec(ution)? (time|date|price)|^(run|activity|order) date"
_CURRENCY = r"\b(currency|ccy)$|^currency\b"
_OTHER = (
    r"\b(change|chg|chng|gains?|loss|p ?[&n]? ?l|profit|returns?|yield|income|div|dividends?|interest|accrued|prior"
    r"|beginning|opening|start|high|low|limit|strike|\w*reali[sz]ed|notional|pledged|discrepant|fees?|commission"
    r"|expense|day s|daily|today s|diff\w*|variation|margin|loan|outstanding|rating|per year)\b|belaning|gewinn"
)
_COST = (
    r"\b(costs?|costo|book|basis|paid|purchased?|buy|buying|bought|avg|average|invested|acquisition|entry|achat"
    r"|revient|carico|compra|medio|acb)\b|einstand|\bkauf|aankoop|anskaff|inkops|kostpris"
)
_PER_UNIT = r"price|\b(avg|average|per|share|unit|prix|pzo|p zo|prezzo|precio|preco|medio|nav)\b|kurs|koers|preis"
_WHOLE = r"\b(total|value|valore?|money|amount)\b"
# Tried in order on headings that are not in the list above.
_PATTERNS = {
    "symbol": r"^(?!underlying|fund ticker|etf ticker|benchmark).*\b(symbol|symbool|ticker)\b",
    "isin": r"\bisin\b",
    "identifier": r"\b(cusip|sedol|wkn)\b",
    "weight": r"\b(weight\w*|wgt|allocation)\b|(%|percent\w*|pct) (of |to )?(total |net |the )?"
    r"(port\w*|acc\w*|assets?|nav|fund|holdings?|total|market value|aum)\b|\b(portfolio|holdings?|assets) (%|percent)",
    "value": r"\b(market|mark|mkt|mrkt|current|curr?|present|position|ending|closing|latest|fair|holding|base"
    r"|local|total|account|portfolio|est\w*) ?(net )?(val|value|valuation|balance)\b"
    r"|^value (as|at|on|in)\b|net liq|aktueller wert|lokale waarde|^val\w+ (actuelle|actual|atual|attuale|en|em)\b",
    "price": r"^(?!target).*\b(last|current|market|mkt|clos\w+|latest|share|unit|local) price\b|^price (per|in|as)\b",
    "quantity": r"\b(qty|quantity|shares|units)\b|^share (count|balance)$",
    "name": r"\b(security|stock|fund|asset|holding|instrument|company|issuer|scrip|product|investment|equity|share) "
    r"(name|desc\w*|option)\b",
}
_NOISE = re.compile(rf"\([^()]*\)|\[[^\[\]]*\]|\b(?:(?:in|en|em|i|w) )?[tk]?(?:{CODES.lower()})\b|[\W_]")


class Meaning(NamedTuple):
    role: str  # empty if the heading is unknown; "other" if it is known and of no use
    rank: int = 0  # among rivals for one role, the lowest is best


_MEANINGS = {
    fold(word): Meaning(name, rank)
    for name, words in _WORDS.items()
    for rank, tier in enumerate(words.split("|"))
    for word in tier.split()
}


@lru_cache(maxsize=4096)
def meaning(heading: str) -> Meaning:
    if len(heading) > 80 or not heading.strip("0123456789.,-"):
        return Meaning("")
    text = words_of(heading)
    known = _MEANINGS.get(_NOISE.sub("", fold(heading.replace("_", " "))))
    if known and known.role == "name" and "#" in heading:
        return Meaning("identifier", 3)
    if known and known.role not in ("value", "amount", "price", "quantity", "weight"):
        return known
    if re.search(_TRADE, text):
        return Meaning("trade", 1)
    if re.search(_ACCOUNT, text):
        return Meaning("account")
    if re.search(_CURRENCY, re.sub(r"\s*\(.*\)", "", fold(heading))) and not re.search(r"\b(in|value \w+) \w+ c", text):
        return Meaning("other" if re.search(_COST + "|base|" + _OTHER, text) else "currency", 1)
    if names_time(heading) or re.search(r"\bdate\b", text):
        return Meaning("other" if re.search(r"matur|expir|\bexp\b|earn|" + _COST + "|" + _OTHER, text) else "date")
    if re.search(_OTHER, text) or role(heading) in ("probability", "return", "change"):
        return Meaning("other")
    if re.search(_COST, text):
        is_each = re.search(_PER_UNIT, text) and not re.search(_WHOLE, text)
        return Meaning("other" if re.search(r"%|cambio|\bfx\b|\brate\b", text) else "unit cost" if is_each else "cost")
    found = known or next((Meaning(name, 3) for name, rule in _PATTERNS.items() if re.search(rule, text)), None)
    if text == "%" or (found and found.role in ("value", "amount") and names_percent(heading)):
        return Meaning("weight", 1)
    if found and found.role == "value" and re.search(r"^(total )?(market|mark|mkt|current|ending) val|\(market", text):
        return Meaning("value")
    return found or Meaning("")


def words_of(heading: str) -> str:
    """Lower-case words with one space between them: marketValue and MARKET_VALUE are market value."""
    spaced = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))
    return " ".join(re.findall(r"[^\W_]+|[%&]", spaced))
