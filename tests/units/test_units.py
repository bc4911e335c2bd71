from fractions import Fraction

import pytest

from kibilint.units.catalog import BIT, BYTE
from kibilint.units.language import detect, languages
from kibilint.units.lexicon import lexicon
from kibilint.units.numbers import NUMERAL, Figure, read_number, write_as_power, write_figure
from kibilint.units.prefixes import PREFIXES
from kibilint.units.scaling import Origin, fit_scaling
from kibilint.units.verdicts import Verdict, fit_number


@pytest.mark.parametrize(
    ("text", "language", "value"),
    [
        ("10,485,760", None, 10485760),
        ("1.048.576", None, 1048576),
        ("2\u202f097\u202f152", None, 2097152),
        ("1_048_576", None, 1048576),
        ("1,5", None, Fraction(3, 2)),
        ("0.693", None, Fraction(693, 1000)),
        ("2^20", None, 2**20),
        ("2 ** 30", None, 2**30),
        ("2³⁰", None, 2**30),
        ("1 << 10", None, 1024),
        ("1.5e6", None, 1500000),
        ("0x400", None, 1024),
        ("1,024", "en", 1024),
        ("1.024", "en", Fraction(1024, 1000)),
        ("1.024", "de", 1024),
        ("1,024", "ru", Fraction(1024, 1000)),
        ("1.024", None, None),
        ("9^999999", None, None),
        ("9" * 9000, None, None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_numbers(text, language, value):
    assert (
        read_number(NUMERAL.fullmatch(text), languages().get(language), whole=False).value == value
    )


def test_every_prefix_has_its_factor_and_name():
    assert len(PREFIXES) == 24 + 10 + 1
    assert (PREFIXES["Q"].factor, PREFIXES["q"].factor) == (10**30, Fraction(1, 10**30))
    assert (PREFIXES["Yi"].factor, PREFIXES["Qi"].factor) == (2**80, 2**100)
    assert set(languages()["en"].table("prefix_names")) == set(PREFIXES) - {""}


@pytest.mark.parametrize(
    ("word", "binary"),
    [
        ("kB", "KiB"),
        ("Mbps", "Mibit/s"),
        ("MBytes", "MiB"),
        ("MEGABYTES", "MEBIBYTES"),
        ("Megabyte", "Mebibyte"),
        ("mégaoctets", "mébioctets"),
        ("Mo", "Mio"),
        ("Мбит", "Мибит"),
        ("гигабайтами", "гибибайтами"),
    ],
)
def test_a_label_is_respelled_in_its_own_style(word, binary):
    label = lexicon().read(word)
    assert label.spell(label.prefix.binary) == binary


@pytest.mark.parametrize(
    ("figure", "hedged", "amount", "verdict"),
    [
        ("1", False, 2**20, Verdict.BINARY),
        ("1", False, 10**6, Verdict.DECIMAL),
        ("1", True, 2**20, None),
        ("1", False, 1024000, Verdict.HYBRID),
        ("1", False, 1048567, Verdict.WRONG),
        ("1", False, 1048570, None),
        ("1.41", False, 1474560, Verdict.BINARY),
        ("1.47", False, 1474560, Verdict.DECIMAL),
        ("100", False, 110 * 2**20, None),
        ("100", False, 111 * 2**20, Verdict.WRONG),
        ("100", True, 190 * 2**20, None),
        ("100", True, 210 * 2**20, Verdict.WRONG),
        ("1", False, 22, Verdict.WRONG),
        ("80", False, 10**7, Verdict.BIT_BYTE),
    ],
)
def test_verdicts_on_megabytes(figure, hedged, amount, verdict):
    read = read_number(NUMERAL.fullmatch(figure), None, whole=False)
    fit = fit_number(
        lexicon().read("MB"),
        Figure(figure, read.value, read.precision, hedged),
        Fraction(amount),
        BYTE,
    )
    assert fit.verdict is verdict


@pytest.mark.parametrize(
    ("word", "divisors", "origin", "verdict"),
    [
        ("MB", [1024], None, Verdict.BINARY),
        ("MB", [1024], Origin(BYTE), Verdict.WRONG),
        ("MB", [1024], Origin(None, 1), Verdict.BINARY),
        ("MB", [], Origin(None, 2), None),
        ("MB", [1024, 1024, 1024], None, None),
        ("MB", [1024, 1000], None, Verdict.HYBRID),
        ("MB", [10**6], Origin(BIT), Verdict.BIT_BYTE),
        ("MB", [8, 10**6], Origin(BIT), Verdict.DECIMAL),
    ],
)
def test_verdicts_on_scaling(word, divisors, origin, verdict):
    fit = fit_scaling(lexicon().read(word), [Fraction(1, each) for each in divisors], origin)
    assert (fit and fit.verdict) is verdict


def test_writing_numbers():
    assert [write_as_power(Fraction(n)) for n in (10 * 2**20, 10**6, 1234)] == [
        "10 × 2^20",
        "10^6",
        "1,234",
    ]
    assert [write_figure(Fraction(n, 1000), ",") for n in (4295, 500000, 1500)] == [
        "4,3",
        "500",
        "1,5",
    ]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Die Datei ist groß", "de"),
        ("Le fichier est là", "fr"),
        ("Файл и буфер", "ru"),
        ("It is there", "en"),
    ],
)
def test_languages_are_told_apart(text, code):
    assert detect(text)[0].code == code
