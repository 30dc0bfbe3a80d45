"""Countries by ISO code, or by name in English, French, Portuguese or Spanish, as WHO and the World Bank write them."""

import gettext
import re
from functools import cache, lru_cache

import pycountry

from malariafit.text import unaccented

_LANGUAGES = ("fr", "pt", "pt_BR", "es")
_SMALL_WORD = re.compile("the|of|and|d[eaou]?|d[eao]s|del|l[ae]?|y|et?|s")
_ABBREVIATIONS = {"rep": "republic", "dem": "democratic", "st": "saint", "is": "islands", "fed": "federated"}
# Names in common use that ISO 3166 and its translations lack. Word order doesn't matter.
_VARIANTS = {
    "BOL": "Bolivie",
    "BRN": "Brunei",
    "CAF": "Centrafrique|RCA|CAR",
    "CIV": "Ivory Coast|Costa de Marfil|Costa do Marfim",
    "COD": "DRC|RDC|DR Congo|RD Congo|Congo Kinshasa|Congo DRC|Zaire|Democratic Republic of the Congo|Dem. Congo",
    "COG": "Congo Brazzaville",
    "CPV": "Cape Verde|Cap-Vert",
    "EGY": "Egypt, Arab Rep.",
    "FSM": "Micronesia|Micronesia, Fed. Sts.",
    "GBR": "UK|Great Britain",
    "GUF": "Guyane",
    "GIN": "Guinea Conakry|Guinée Conakry",
    "HKG": "Hong Kong SAR, China",
    "KOR": "South Korea|Corée du Sud|Corea del Sur|Coreia do Sul",
    "LAO": "Lao PDR|Laos|RDP lao",
    "MAC": "Macao SAR, China|Macau",
    "MMR": "Burma|Birmanie|Birmania",
    "MKD": "Macedonia|Macedonia, FYR",
    "NLD": "Netherlands (Kingdom of the)",
    "PNG": "Papua NG",
    "PRK": "North Korea|DPRK|DPR Korea|Corée du Nord|Corea del Norte|Coreia do Norte",
    "PSE": "Palestine|West Bank and Gaza|occupied Palestinian territory",
    "RUS": "Russia|Russie|Rusia",
    "SOM": "Somalia, Fed. Rep.",
    "STP": "Sao Tome",
    "SWZ": "Swaziland|Suazilandia",
    "SYR": "Syrie|Siria",
    "TLS": "East Timor|Timor oriental",
    "TUR": "Turkey|Turquie|Turquía",
    "TZA": "Tanzanie|Tanzânia",
    "USA": "USA|US",
    "VEN": "Venezuela, RB",
    "YEM": "Yemen, Rep.",
    "XKX": "Kosovo",
}
_GROUPS = re.compile(
    r"(who |oms |the )?(world|global|monde|mundo|mundial|(sub saharan |(north|south|east|west)ern |(north|east|west)"
    r" )?african?"
    r"|afrique|americas|ameriques|asia|europe|european|europa|oceania|south east asia|asie du sud est|south asia"
    r"|eastern mediterranean|mediterranee orientale|western pacific|pacifique occidental|(afr|amr|emr|eur|sear|wpr)o?)"
    r"( region| who)?|region of the americas|.* subregion|.*\b(income|countries)\b.*"
    r"|eu|eea|eu\d+.*|(eu|ue|eea|efta) .*|european union.*|euro area"
)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", unaccented(name).casefold())


def _key(name: str) -> str:
    return " ".join(sorted(_ABBREVIATIONS.get(word, word) for word in _words(name) if not _SMALL_WORD.fullmatch(word)))


@cache
def _by_name() -> dict[str, str]:
    translations = [
        gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True) for language in _LANGUAGES
    ]
    codes: dict[str, str] = {}
    for translation in [gettext.NullTranslations(), *translations]:
        for country in pycountry.countries:
            for attribute in ("name", "common_name", "official_name"):
                if name := dict(country).get(attribute):
                    codes.setdefault(_key(translation.gettext(name)), country.alpha_3)
    codes |= {_key(name): code for code, names in _VARIANTS.items() for name in names.split("|")}
    return codes | {key.replace(" ", ""): code for key, code in codes.items()} | {"vietnam": "VNM"}


@lru_cache(maxsize=100_000)
def country_code(name: str, two_letters: bool = False) -> str | None:
    """The ISO alpha-3 code. Two-letter codes count only on request: most provinces' initials are some country's."""
    bare = without_footnote(name).strip(". ")
    if len(bare) == 2 and not two_letters:
        return None
    if len(bare) in (2, 3) and bare == name.strip(". "):
        country = pycountry.countries.get(alpha_2=bare) or pycountry.countries.get(alpha_3=bare)
        if country is not None:
            return str(country.alpha_3)
    return "XKX" if bare == "XKX" else _by_name().get(_key(bare))


def country_name(code: str) -> str:
    country = pycountry.countries.get(alpha_3=code)
    if country is None:
        return _VARIANTS[code]
    return "Democratic Republic of the Congo" if code == "COD" else str(dict(country).get("common_name", country.name))


def without_footnote(name: str) -> str:
    """`Algeria1,2,3` and `Eritrea*` without their marks."""
    return re.sub(
        r"(?<=[^\W\d_]{3}|[^\W\d_]{2}\))(?:\d\d?(?:, ?\d\d?)*|\s?[*†‡¹²³⁰-⁹,]+)$", "", re.sub(r"[¹²³⁰-⁹]", "*", name)
    )


def is_group(name: str) -> bool:
    """Whether a name is that of the world, a continent, a WHO region or an income group."""
    return _GROUPS.fullmatch(" ".join(_words(name))) is not None
