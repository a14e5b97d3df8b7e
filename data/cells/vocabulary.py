"""What headings mean, in the main European languages, Chinese and Japanese."""

import re
import unicodedata
from functools import cache

CURRENCY_CODES = "USD|EUR|GBP|GBX|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|BRL|MXN|INR|CNY|HKD|SGD|ZAR|ILS"

# Each entry is a heading without its spaces, accents, punctuation, brackets and currency.
_HISTORY_WORDS = {
    "date": "date dates datum data fecha dato datetime timestamp time period periode periodo okres pvm paiva "
    "tarih дата observationdate tradedate pricedate navdate asof asofdate valuationdate effectivedate "
    "monthend monthending caldt mthcaldt dlycaldt datadate timeperiod snappedat unix opentime yearmonth "
    "yyyymm stichtag 日付 日期",
    "year": "year yr years jahr annee an ano anno jaar ar rok vuosi год fiscalyear",
    "quarter": "quarter qtr quartal trimestre kwartaal kvartal kwartal",
    "month": "month mo monat mois mes mese maand manad maned miesiac kuukausi месяц",
    "week": "week wk woche semaine semana settimana vecka uge tydzien",
    "day": "day tag jour dia giorno dag dzien",
    "counter": "n t no nr obs observation row unnamed0",
    "id": "ticker tickers symbol symbols permno tic ric isin cusip wkn sedol code id asset security instrument fund "
    "name series seriesid stock company fundname schemename schemecode secid symbole simbolo nom nombre nome naam "
    "fonds",
    "adjusted": "adjclose adjustedclose closeadj closeadjusted adjusted adjprice adjustedprice adjclosingprice "
    "adjustedclosingprice adjnav adjustednav totalreturnindex tri totreturnindexgrossdvds clotureajustee "
    "cierreajustado chiusuraaggiustata fechamentoajustado bereinigterschlusskurs adjschluss",
    "total return": "ret totalreturn totalreturns mthret dlyret",
    "close": "close clot closelast closeprice closingprice closing pxlast schluss schlusskurs cloture "
    "fermeture coursdecloture cierre preciodecierre chiusura fechamento fecho slot slotkoers slutkurs "
    "stangningskurs sluttkurs lukkekurs zamkniecie kurszamkniecia paatoskurssi kapanis закрытие 終値 收盘",
    "nav": "nav navpershare navperunit netassetvalue unitprice unitvalue valeurliquidative vl "
    "valorliquidativo anteilswert anteilspreis rucknahmepreis inventarwert valorequota navkurs indreværdi",
    "price": "price prices last lastprice prc settle settlement shareprice marketprice kurs preis zuletzt "
    "letzter cours prix dernier precio ultimo prezzo preco cotacao koers laatste senaste sidste siste "
    "ostatnio cena pris viimeisin simdi цена",
    "return": "return returns dailyreturn weeklyreturn monthlyreturn annualreturn yearlyreturn rateofreturn "
    "retx performance rendite rendement rendimento rendimiento rentabilidad rentabilidade retorno avkastning "
    "afkast stopazwrotu tuotto доходность",
    "log return": "logreturn logreturns logret lnreturn",
    "cumulative": "cumulative cumulativereturn cumulativereturns cumreturn cumret cumulativeperformance",
    "change": "change chg pctchange changepercent percentchange dailychange netchange navchange var variation "
    "variacion variazione variacao veranderung anderung zmiana forandring verandering",
    "value": "value values level index indexlevel indexvalue obsvalue wert valeur valor valore waarde",
    "range": "open high low bid ask vwap openprice highprice lowprice adjopen adjhigh adjlow pxopen pxhigh "
    "pxlow eroffnung eroffnungskurs erster hoch tief tageshoch tagestief ouverture ouv plushaut plusbas haut "
    "bas apertura abertura maximo minimo maxima minima massimo max min hoog laag hogsta lagsta otwarcie "
    "najwyzszy najnizszy откр макс мин 始値 高値 安値",
    "payout": "dividend dividends dividende dividendamount divcash distribution distributions exdividends",
    "inflow": "deposit deposits contribution contributions inflow inflows inbound inboundtransfers additions "
    "transfersin cashin moneyin paidin totaldeposits totalcontributions einzahlung einzahlungen einlage einlagen "
    "versement versements apport apports aportacion aportaciones aporte aportes storting stortingen insattning",
    "outflow": "withdrawal withdrawals outflow outflows outbound outboundtransfers subtractions transfersout "
    "cashout moneyout paidout totalwithdrawals auszahlung auszahlungen entnahme entnahmen retrait retraits "
    "retirada retiradas retiro retiros resgate resgates opname opnames uttag",
    "flow": "flow flows cashflow cashflows netflow netflows netcashflow netcashflows externalflow externalflows "
    "externalcashflow netdeposit netdeposits netcontribution netcontributions netinflow netinflows transfers "
    "nettransfers depositwithdrawal depositswithdrawals depositsandwithdrawals contributionwithdrawal "
    "contributionswithdrawals additionswithdrawals cumulativedeposits cumulativecontributions netinvested "
    "totalinvested amountinvested investedcapital einauszahlungen",
    "probability": "probability prob wahrscheinlichkeit probabilite probabilidad",
    "extra": "volume vol volumen wolumen volym volumi adjvolume totalvolume pxvolume turnover umsatz stuecke stucke "
    "marketcap stocksplits splits split splitfactor splitcoefficient capitalgains openint openinterest quantity "
    "sharesoutstanding shrout totalnetassets netassets aum ytd currency decimals unitmult rank quartilerank "
    "percentilerank",
}
# Simplified and traditional Chinese, then Japanese, then Korean.
_EAST_ASIAN_WORDS = {
    "date": "交易日期 交易日 净值日期 淨值日期 时间 時間 年月日 年月 基準日 取引日 データ日付 날짜 일자",
    "year": "年 年份 年度",
    "month": "月 月份",
    "day": "日",
    "id": "代码 股票代码 证券代码 基金代码 指数代码 名称 股票名称 证券名称 证券简称 基金名称 指数名称 "
    "代號 證券代號 名稱 コード 銘柄コード 銘柄 銘柄名 ファンド名",
    "adjusted": "复权收盘价 后复权收盘价 前复权收盘价 复权净值 复权单位净值 還原收盤價 經調整收市價 "
    "調整後終値 修正後終値 終値調整値 分配金再投資基準価額 基準価額分配金再投資 税引前分配金再投資基準価額 수정종가",
    "close": "收盘价 收盤 收盤價 收市 收市價 종가",
    "nav": "单位净值 净值 淨值 單位淨值 基準価額 基準価格 기준가",
    "price": "价格 最新价 價格 価格 株価",
    "return": "收益率 日收益率 月收益率 回报率 報酬率 リターン 収益率 수익률",
    "change": "涨跌 涨跌额 涨跌幅 日增长率 漲跌 漲跌幅 漲跌價差 前日比 騰落率 変化率 등락률 변동",
    "range": "开盘 开盘价 最高 最高价 最低 最低价 前收盘 前收盘价 昨收 開盤 開盤價 開市 最高價 最低價 시가 고가 저가",
    "payout": "分红 分红送配 股息 分配金 配当",
    "inflow": "入金 入金額 转入",
    "outflow": "出金 出金額 转出",
    "extra": "成交量 交易量 成交额 成交金额 换手率 振幅 总市值 流通市值 累计净值 成交股數 成交金額 成交筆數 "
    "出来高 売買高 売買代金 純資産 純資産総額 거래량",
}


def fold(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(str.maketrans("łøı", "loi")))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


_HISTORY_ROLES = {
    fold(word): role
    for vocabulary in (_HISTORY_WORDS, _EAST_ASIAN_WORDS)
    for role, words in vocabulary.items()
    for word in words.split()
}
_NOISE = re.compile(rf"^\d\. |\([^()]*\)|\[[^\[\]]*\]|\b(?:in )?(?:{CURRENCY_CODES.lower()})\b|[\W_]")
_PERCENT = re.compile(r"(?<![\d.])(?<!\d )%|\b(per ?cent|pct|prozent|pourcent|procent)", re.IGNORECASE)
_SUMMARY = re.compile(
    r"\b(totals?|totale|totaal|subtotal|sum|summe|gesamt\w*|mean|average|avg|median|variance|std\w*|sd|sigma|σ|"
    r"deviation|volatility|cv|cagr|sharpe|min|max|minimum|maximum|count|mittelwert|moyenne|media|promedio)\b"
)
_LANGUAGES = "de de_AT fr es it pt nl da sv nb fi pl cs hu ro tr el ru id"
_ENGLISH_MONTHS = "january february march april may june july august september october november december"

TIME_ROLES = ("date", "year", "quarter", "month", "week", "day")


def _squashed(heading: str) -> str:
    if not heading.strip("0123456789.,-"):
        return ""
    return _NOISE.sub("", fold(heading[:100]))


def role(heading: str) -> str | None:
    """What a column of a history holds, going by its heading."""
    return _HISTORY_ROLES.get(_squashed(heading))


def names_time(heading: str) -> bool:
    return role(heading) in TIME_ROLES or bool(re.search(r"(?<![a-z])(date|datum|fecha)$", fold(heading)))


def names_percent(text: str) -> bool:
    """True for "Return (%)", but not for "60% stocks"."""
    return bool(_PERCENT.search(text))


def names_summary(label: str) -> bool:
    return bool(_SUMMARY.search(fold(label)))


def month_number(word: str, *, foreign: bool = True) -> int | None:
    word = fold(word).rstrip(".")
    if not word.isalpha() or len(word) < 3:
        return None
    english = (number for number, name in enumerate(_ENGLISH_MONTHS.split(), 1) if name.startswith(word))
    return next(english, None) or (_foreign_months().get(word) if foreign else None)


def shortened_month(word: str) -> int | None:
    """Sites cut a month's name where they like, as in Juill. It counts if only one month begins so."""
    if numbered := re.fullmatch(r"(0?[1-9]|1[0-2])[月월]", word):
        return int(numbered[1])
    word = fold(word).rstrip(".")
    if (exact := month_number(word)) or len(word) < 3 or not word.isalpha():
        return exact
    fitting = {number for name, number in _foreign_months().items() if name.startswith(word)}
    return fitting.pop() if len(fitting) == 1 else None


@cache
def _foreign_months() -> dict[str, int]:
    from babel import Locale

    months: dict[str, int] = {"mrz": 3, "maerz": 3, "jlt": 7, "agt": 8, "ags": 8, "setiembre": 9}
    for language in _LANGUAGES.split():
        for context in Locale.parse(language).months.values():
            for width in ("wide", "abbreviated"):
                for number, name in context[width].items():
                    months.setdefault(fold(name).rstrip("."), number)
    return months
