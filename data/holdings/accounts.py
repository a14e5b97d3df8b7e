"""From the file's name for an account to a generic label. Numbers and people's names are dropped here."""

import re
from collections import Counter
from collections.abc import Iterable

from .model import Tax

# Capitals are required where the word is also a name, as Ira and Isa are.
_SHELTERED = {
    "Roth 401(k)": r"(?i)\broth 401",
    "Roth IRA": r"(?i)\broth\b.*\bira\b|(^|\| |\bmy )roth( \||$)",
    "401(k)": r"(?i)\b401 ?\(?[ka]\b",
    "403(b)": r"(?i)\b403 ?\(?b\b",
    "457 plan": r"(?i)\b457 ?(\(?b\b|plan)",
    "IRA": r"\bIRA\b|(?i:(traditional|trad|rollover|sep|simple|inherited) ira\b|individual retirement|^ira$)",
    "HSA": r"(?i)\bhsa\b|health savings",
    "529 plan": r"(?i)\b529 (plan|college|savings)|college savings|^529$",
    "ISA": r"\b[JL]?ISA\b",
    "SIPP": r"(?i)\bsipp\b",
    "TFSA": r"(?i)\b(tfsa|celi)\b",
    "RRSP": r"(?i)\b(rrsp|rsp|reer|rrif)\b|\bLIRA\b",
    "RESP": r"\bRESP\b",
    "FHSA": r"(?i)\bfhsa\b",
    "PEA": r"\bPEA\b",
    "ISK": r"(?i)investeringssparkonto|^isk$",
    "NISA": r"NISA|ＮＩＳＡ|iDeCo",
    "Retirement account": r"(?i)\b(retirement|pension|superannuation|smsf|tsp|non.?taxable)\b"
    r"|\btax.(deferred|free|exempt)\b",
}
_TAXABLE = re.compile(
    r"(?i)\b(individual|joint|jtwros|brokerage|taxable|tod|cma|gia|non.registered|fund (and|&) share"
    r"|(general investment|margin|cash|dealing) account|compte.titres)\b|特定|一般"
)
_NUMBER = re.compile(r"(?i)(\.\.\.|[x*]{2,}|\s-)\d{3,}\b|^[a-z]{0,3}\d[\d-]{5,}$|^(account|acct|konto|depot)\b.*\d{3}")
_LONGEST_TITLE = 120


def names_account(title: str) -> bool:
    return len(title) < _LONGEST_TITLE and bool(_kind(title)[1] or _NUMBER.search(title))


def account_in(cells: list[str], columns: Iterable[int]) -> str:
    """What these cells call the account, whichever dash they were typed with."""
    return re.sub("[–—]", "-", " | ".join(cells[column] for column in columns if "".join(cells[column : column + 1])))


def generic_labels(accounts: Iterable[str]) -> dict[str, tuple[str, Tax]]:
    """A label and a tax treatment for each account. The only account has no label if its kind is unknown."""
    kinds = {account: _kind(account) for account in dict.fromkeys(accounts)}
    if [tax for _, tax in kinds.values()] == [""]:
        return dict.fromkeys(kinds, ("", ""))
    taken: Counter[str] = Counter()
    return {account: (numbered(kind, taken), tax) for account, (kind, tax) in kinds.items()}


def numbered(label: str, taken: Counter[str]) -> str:
    """Brokerage, then Brokerage 2."""
    kind = re.sub(r" \d+$", "", label) or "Account"
    taken[kind] += 1
    return kind if taken[kind] == 1 and kind != "Account" else f"{kind} {taken[kind]}"


def _kind(account: str) -> tuple[str, Tax]:
    text = account.replace("_", " ")
    if label := next((label for label, pattern in _SHELTERED.items() if re.search(pattern, text)), None):
        return label, "sheltered"
    return ("Brokerage", "taxable") if _TAXABLE.search(text) else ("", "")
