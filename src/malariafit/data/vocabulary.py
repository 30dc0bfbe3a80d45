"""The words by which columns and rows are recognised, in English, French, Portuguese and Spanish.

Every pattern here is matched against folded text: see `fold`.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from malariafit.text import unaccented

Kind = Literal["cases", "population", "rate", "cumulative", "deaths", "bound", "other", "value"]

_MOST_CHOICES = 30


@lru_cache(maxsize=100_000)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: `NúmeroDe_Casos` is `numero de casos`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", unaccented(text))
    return " ".join(re.findall(r"[^\W_]+", spaced.replace("%", " percent ").replace("‰", " percent ").casefold()))


def squash(text: str) -> str:
    """What two spellings of one name have in common."""
    return fold(text).replace(" ", "") or text


def quoted(names: Iterable[str], most: int = _MOST_CHOICES) -> str:
    """Names for a message."""
    every = list(names)
    shown = ", ".join(f'"{name}"' for name in every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most} more"


def _words(choices: str) -> re.Pattern[str]:
    """A pattern for any of the space-separated `choices` as whole words. `_` stands for an optional space."""
    return re.compile(rf"\b(?:{'|'.join(choices.split()).replace('_', ' ?')})\b")


YEAR = _words("years? yr yyyy annees? an anos? anio epi_year iso_year start_year gestion")
QUARTER = _words("quarters? qtr trimestres? trim")
MONTH = _words("months? mon mm mois mes meses")
WEEK = _words("weeks? wk epi_week epi_wk iso_week ew se sem semaines? semanas? semepi")
DAY = _words("days? dd jours? dias?")
PERIOD = _words(
    "period(?:id|name|code)? periodes? periodos? pe time tiempo temps tempo dates? dt fecha data year_month"
)
START = _words("start(?:ing|date)? begin(?:ning)? from debut inicio inicial desde")
END = _words("end(?:ing|date|year|ed)? to until fin fim final hasta")
EPIDEMIOLOGICAL = _words("epi epiweek epiwk epidemiologic(?:al|a)? mmwr cdc ew se semepi")

# Kinds of place, from the coarsest to the finest.
COUNTRY = _words("countr(?:y|ies) countryname pays pais paises iso nation economy adm_0 admin_0 ref_area")
PLACE_LEVELS = (
    _words(
        "locations? loc place areas? geo geography entity spatial territory lieu localisation lugar local ubicacion"
    ),
    COUNTRY,
    _words(
        "regions? regiao regioes provinces? provincias? states? estados? uf departements? departamentos? departments?"
        " governorate zones? zonas? adm_1 admin_1"
    ),
    _words(
        "districts? distritos? county counties lga woreda municipality municipios? communes? prefecture cercle canton"
        " city ville ciudad cidade adm_2 admin_2"
    ),
    _words(
        "facility facilities hospital clinic site village ward localite localidad localidade fosa formation_sanitaire"
        " etablissement establecimiento unidade? ou org_unit(?:id|name|code|level)? adm_3 admin_3"
        " organi[sz]ation_unit(?:id|name|code)? unite_d_organisation"
    ),
)
CODE = _words(r"id uid code codes codigo cod iso pcode \w+unit(?:id|code) period(?:id|code)")
NOT_A_PLACE = _words("type tipo ownership dimension$ lat latitude lon longitude")
MEASURE = _words(
    "indicators? indicateurs? indicador(?:es)? measures? mesures? medidas? metric variables? variavel series gho"
    " data data_(?:name|id|code|element) dataelement dx donnees dados datos diseases? maladies? doencas? enfermedad"
    " cause evento"
)
BREAKDOWN = _words(
    "sex sexe sexo gender age ages agegroup edad idade faixa species espece especie dim variant category"
)
REMARK = _words(
    r"notes? notas? comments? commentaires? comentarios? remarks? remarques? observa\w+ footnotes? sources? fuente"
    r" fonte"
    r" url \w*description flag status updated? modified created extracted exported downloaded published submitted"
    " submission received entered entry saisie mise_a_jour actualizacion atualizacao stored language latest"
)
TOTAL = _words(
    "totals? totaux totale totais totales sub_total sous_total sum somme soma suma ensemble overall average mean"
    " moyenne promedio media annual annuel anual cumul ytd"
)
ESTIMATE = _words(r"estimat\w+ estimes? estimad[oa]s? modell?ed projected predicted forecast")
THOUSANDS = re.compile(r"\b(?:thousands|in thousand|milliers|milhares|en miles|(?<!\d )000 ?s?|(?:in|x) 1 ?000 ?s?)\b")
MILLIONS = _words("millions? millones milhoes")

_POPULATION = (
    "population populations pop popn poptotal populacao poblacion habitantes? habitants inhabitants denominator"
)
_CASES = (
    r"cases? cas casos? confirm\w* conf positi\w+ pos presum\w+ suspected suspects sospechosos suspeitos"
    r" notifi\w+ episodes infections"
)
_BOUND = r"low|lower|lo|high|upper|hi|min|max|lb|ub|lci|uci|inferieure?|superieure?|inferior|superior"
_BESIDE_BOUND = (
    r"bound|limit|limite|borne|ci|ui|\d+|percent|fact|value|numeric|prefix|estimated?|of|de|cases|cas|casos|deaths"
    "|malaria|no|number"
)
# The first match decides: "cases per 1000 population" is a rate, and "population at risk of malaria" is not cases.
_KINDS: tuple[tuple[Kind, re.Pattern[str]], ...] = (
    ("bound", re.compile(rf"^(?:(?:{_BESIDE_BOUND}) )*(?:{_BOUND})(?: (?:{_BESIDE_BOUND}))*$")),
    ("other", re.compile(r"\b(?:id|uid|code|codigo)$|^(?:no|index|row|x|unnamed \d+)$")),
    ("other", _words("density densite densidad densidade growth croissance crecimiento")),
    ("population", re.compile(r"^population (?!.*percent)")),
    (
        "rate",
        _words(
            r"rates? taux tasas? taxas? incidences? incidencia prevalence prevalencia percent\w* pct pourcentage"
            r" porcentaje proportion ratio positivity positivite positividad api ipa tpr"
            r" (?:per|pour|por)_(?:\d+|thousand|mille?|cent|capita)"
        ),
    ),
    ("cumulative", _words(r"cum cumul\w* acumulad[oa]s? ytd running_total")),
    (
        "deaths",
        _words("deaths? deces obitos? mortes? muertes? defunciones fallecidos mortality mortalite mortalidade?"),
    ),
    ("population", _words(_POPULATION)),
    ("cases", _words(_CASES)),
    (
        "other",
        _words(
            r"rain\w* precip\w* pluie pluviometrie chuva lluvia temp temperatur[ea] humid\w+ ndvi lat latitude lon"
            " longitude altitude elevation tests? tested testes examined examines examenes exames completeness"
        ),
    ),
    ("cases", _words("malaria paludisme palu paludismo")),
    ("other", _words("id uid uuid code")),
    ("value", re.compile(r"^(?:n|nb|y|number|nombre|numero|cantidad|quantidade|effectif|point|val)$")),
    ("value", _words("values? valeurs? valor(?:es)? numeric counts? conteo recuento contagem decompte")),
)


@lru_cache(maxsize=10_000)
def kind_of(name: str) -> Kind | None:
    """What a column or measure of this name holds. `value` is a name that says only "a number"."""
    return next((kind for kind, pattern in _KINDS if pattern.search(fold(name))), None)


def says(pattern: re.Pattern[str], text: str) -> bool:
    return pattern.search(fold(text)) is not None
