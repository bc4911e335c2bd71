"""Size formatters are recognised by what they compute."""

from fractions import Fraction
from math import prod
from textwrap import dedent, indent

import pytest

from kibilint.analysis.formatters import shown_by_users_of
from kibilint.analysis.program import Parsed, Program
from kibilint.syntax.tree import Tree
from kibilint.units.catalog import BYTE

BINARY, DECIMAL, EITHER, NOTHING = {2**20}, {10**6}, {2**20, 10**6}, set()


def records(code, marker="M"):
    """What is recorded of the first `marker` that is in a string."""
    program = Program(Parsed(Tree(code)))
    for offset in range(len(code)):
        if code.startswith(marker, offset):
            node = program.tree.node_at(offset, enters_strings=False)
            if type(node).__name__ in ("Constant", "JoinedStr"):
                found = shown_by_users_of(program, node)
                return [each for each in found if offset in each.offsets]
    raise AssertionError("the marker is in no string")


def divisors(code):
    return {1 / prod(each.number.factors, start=Fraction(1)) for each in records(code)}


def loop(
    ending='return f"{n:.1f} {unit}"',
    *,
    signature="n",
    units='["B", "KB", "MB"]',
    base="1024",
    above="",
    first="pass",
):
    return (
        f"{above}\n"
        f"def pretty({signature}):\n"
        f"{indent(first, '    ')}\n"
        f"    for unit in {units}:\n"
        f"        if n < {base}:\n"
        f"            break\n"
        f"        n /= {base}\n"
        f"{indent(ending, '    ')}\n"
    )


def indexed(step, number="n / 1024**i"):
    return (
        'UNITS = "B KB MB GB".split()\n'
        f"def pretty(n):\n{indent(step, '    ')}\n"
        f'    return "%.1f %s" % ({number}, UNITS[i])\n'
    )


def test_a_record():
    code = loop(r'return f"{n}\t{unit}/s, {n}"', signature="nbytes", first="n = nbytes")
    [shown] = records(code)
    assert shown.text == "\tMB/s, "
    assert shown.offsets[0] is None
    assert "".join(code[at] for at in shown.offsets[1:]) == "MB/s, "
    assert shown.number.factors == (Fraction(1, 1024),) * 2
    assert shown.number.origin.unit is BYTE
    assert [code[slice(*step.span)] for step in shown.number.steps] == ["n /= 1024"]
    assert shown.function.name == "pretty"


@pytest.mark.parametrize(
    "ending",
    [
        'return "%5.1f %s" % (n, unit)',
        'return "%.*f %s" % (2, n, unit)',
        'return "%(n)d %(unit)s" % locals()',
        'return ("%." + str(2) + "f %s") % (n, unit)',
        'return "{1:.{0}f} {2}".format(2, n, unit)',
        'return "{:.{}f} {}".format(n, 2, unit)',
        'return "{n} {unit}".format(**locals())',
        'return str(round(n, 1)) + " " + unit',
        'return f"{n:.2f}".rstrip("0").rstrip(".") + unit',
        'return " ".join([str(n), _(unit)])',
        "print(n, unit)",
        'log.info("%d %s", n, unit)',
        'log.log(level, "%d %s", n, unit)',
        "return n, unit",
        'yield f"{n} {unit}"',
        'label.text = f"{n} {unit}"',
        'raise ValueError(f"{n} {unit}")',
    ],
)
def test_ways_to_show(ending):
    assert divisors(loop(ending)) == BINARY


@pytest.mark.parametrize(
    "ending",
    [
        "return unit",
        "return unit, n",
        "return n, name, unit",
        "store(n, unit)",
        'return f"{n} {name} {unit}"',
        'return f"{adjust(n)} {unit}"',
        'return f"{adjust(n) / 1000} {unit}"',
        'return f"{n / base} {unit}"',
        'return f"{n + other} {unit}"',
        'return f"{1024 - n} {unit}"',
        'return "%d.%d %s" % (n, n % 1 * 10, unit)',
        "return template % (n, unit)",
        'return f"{n} {unit.lower()}"',
        'return f"{adjust(n) if flag else n} {unit}"',
    ],
)
def test_what_shows_no_known_number(ending):
    assert divisors(loop(ending)) == NOTHING


@pytest.mark.parametrize(
    "code",
    [
        indexed("i = int(math.log(n, 1024))"),
        indexed("i = min(int(math.log2(n) / 10), len(UNITS) - 1) if n else 0"),
        indexed("i = (n.bit_length() - 1) // 10", "n >> 10 * i"),
        indexed("i = (len(str(n)) - 1) // 3", "n / math.pow(1024, i)"),
        indexed("i = 0\nwhile n >= 1024:\n    n, rest = divmod(n, 1024)\n    i += 1", "n"),
        indexed("i = 0\nwhile n // 1024:\n    n >>= 10\n    i += 1", "n"),
        indexed("i = 0\nwhile True:\n    if n < 1024: break\n    n /= 1024\n    i += 1", "n"),
        indexed("i = next(p for p in range(4) if n < 1024 ** (p + 1))"),
        indexed("for i in reversed(range(4)):\n    if abs(n) >= 1 << 10 * i: break"),
        loop(units='" KMG"'),
        loop(units='[letter + "B" for letter in ("", "K", "M")]'),
        loop(units="UNITS", above='UNITS = ["B", "KB", "MB"]\nprint(UNITS)'),
        loop(units="units", signature='n, units=("B", "KB", "MB")'),
        loop(base="STEP", above="STEP = 2**10"),
        loop(base="base", signature="n=0, base=1024.0"),
        loop(base="base", signature="n, base=1024", above="text = lambda: pretty(5, 1024)"),
        loop(first="try:\n    n = float(n)\nexcept ValueError:\n    return ''"),
        loop(first="if n < 0:\n    return '-' + pretty(-n)"),
        loop(first="n = sum(each.size for each in n)"),
        loop(first="n = 0\nfor path in paths:\n    n += getsize(path)"),
        loop(first="n = measure(n)", above="def measure(path):\n    return getsize(path)"),
        loop(first="\n".join(f"if flag{i}: other{i} = {i}" for i in range(60))),
        loop(first="\n".join(f"if flag{i}: other{i} = x / 7" for i in range(12))),
        """
        def pretty(n, units=["B", "KB", "MB"]):
            return f"{n} {units[0]}" if n < 1024 else pretty(n / 1024, units[1:])
        """,
        """
        def pretty(n, power=0):
            if n >= 1024:
                return pretty(n / 1024, power + 1)
            return f"{n} {['B', 'KB', 'MB'][power]}"
        """,
        """
        def pretty(n):
            units = ["B", "KB", "MB"]
            while n > 1024 and len(units) > 1:
                n /= 1024
                units.pop(0)
            return f"{n} {units[0]}"
        """,
        """
        def pretty(n):
            units, unit = ["K", "M"], ""
            while n > 2048:
                n /= 1024
                unit = units.pop(0)
            return n, unit
        """,
        """
        class Bar:
            SIZES = {"KB": 2**10, "MB": 2**20}
            def text(self):
                for unit, size in sorted(self.SIZES.items(), key=lambda row: -row[1]):
                    if self.done >= size:
                        return f"{self.done / size} {unit}"
        """,
        """
        def scale(n, units, base):
            for power, unit in enumerate(units):
                if n < base ** (power + 1):
                    return n / base**power, unit
        def report(n):
            value, unit = scale(n, ["B", "KB", "MB"], 1024)
            print(value, unit)
        """,
        """
        class Meter:
            def text(self):
                for unit in ("B", "KB", "MB"):
                    if self.size < 1024:
                        return f"{self.size} {unit}"
                    self.size /= 1024
        """,
        """
        def watch():
            while True:
                n, unit = poll(), "B"
                if n > 2**20:
                    n, unit = n / 2**20, "MB"
                print(n, unit)
        """,
        """
        n = measure()
        for unit in ("B", "KB", "MB"):
            if n < 1024:
                break
            n /= 1024
        print(n, unit)
        """,
    ],
)
def test_ways_to_compute(code):
    assert divisors(dedent(code)) == BINARY


@pytest.mark.parametrize(
    "choice",
    [
        "1000 if si else 1024",
        "(1024, 1000)[si]",
        "1000 if si > 1 else 1024",
        '1000 if system == "si" else 1024',
        '{"si": 1000, "iec": 1024}[system]',
        "1000 if settings.si else 1024",
    ],
)
def test_an_unknown_condition_goes_both_ways(choice):
    code = loop(signature='n, si=False, system="si"', first=f"base = {choice}", base="base")
    assert divisors(code) == EITHER


@pytest.mark.parametrize("si", ["si", "si & 4", "si.get('si')", "si[:1] == 'd'", "si + 1 == 2"])
def test_a_condition_goes_the_same_way_each_time(si):
    units = f'("B", "kB", "MB") if {si} else ("B", "KiB", "MiB")'
    first = f"base = 1024 if not {si} else 1000"
    assert divisors(loop(signature="n, si", first=first, base="base", units=units)) == DECIMAL


def test_a_handler_that_sets_the_base_is_another_way():
    first = "try:\n    import fancy\n    base = 1024\nexcept ImportError:\n    base = 1000"
    assert divisors(loop(first=first, base="base")) == EITHER


@pytest.mark.parametrize(
    "code",
    [
        loop(base="base", signature="n, base"),
        loop(base="BASE", above="from settings import BASE"),
        loop(base="base", first="base = 1024 if binary else settings.base"),
        loop(base="base", signature="n, base=1024", above="text = lambda: pretty(5, 1000)"),
        loop(units="UNITS", above='UNITS = ["B", "KB", "MB"]\nUNITS.insert(0, "bit")'),
        loop(units="UNITS", above='UNITS = ["B", "KB", "MB"]\nother = UNITS\ndel other[0]'),
        loop(units="UNITS", above='UNITS = ["B", "KB", "MB"]\nadjust(UNITS)'),
        loop(units="units", first='units = ["B", "KB", "MB"]\nadjust(units)'),
        loop(first="\n".join(f"if flag{i}: n += 1" for i in range(12))),
        loop(first="match n:\n    case 1:\n        n = n / 8"),
        indexed("i = guess(n)", "n / 1024"),
        """
        def parse(text):
            for power, unit in enumerate(["B", "KB", "MB"]):
                if text.endswith(unit):
                    return float(text[: -len(unit)]) * 1024**power / 512
        """,
        'def pretty(n):\n    return f"{n * 1024} MB"',
    ],
)
def test_nothing_is_recorded_when_unsure(code):
    assert divisors(dedent(code)) == NOTHING


@pytest.mark.parametrize("size", ["total", "self.size", "job.size", "job['size']"])
def test_a_division_in_place_counts_once(size):
    code = f"""
        class Report:
            def text(self, job):
                global total
                unit = "B"
                if {size} > 1024:
                    {size} /= 1024
                    unit = "KB"
                if {size} > 1024:
                    {size} /= 1024
                    unit = "MB"
                print({size}, unit)
        """
    assert divisors(dedent(code)) == BINARY


def test_a_list_may_start_at_a_prefix():
    [shown] = records(loop(units='["MB", "GB"]'))
    assert (shown.number.factors, shown.number.origin) == ((), None)


def test_a_rate_is_a_quotient():
    [shown] = records(loop(first="n = n / seconds"))
    assert shown.number.is_quotient
    [shown] = records(loop('return f"{n / elapsed} {unit}/s"'))
    assert shown.number.is_quotient
    [shown] = records(loop())
    assert not shown.number.is_quotient


def test_factors_from_before_the_slice_are_kept():
    first = "n = n / 1024\n" + "wait()\n" * 50
    assert divisors(loop(first=first, units='["KB", "MB"]')) == BINARY


@pytest.mark.parametrize(
    "first",
    [
        "while n:\n    n += 1",
        "for i in range(100):\n    n = [n, n]",
        "for i in range(100):\n    n = f'{n}{n}'",
        "for i in range(100):\n    n = n * 10**100",
        "for i in range(10**12):\n    n /= 1000",
        "n = n / 9**9**9",
        "n = n / 0",
        "n = sorted([n, 2], key=5)[0]",
        "n = adjust(len(str(n" + " * 2**1000" * 20 + ")) * n)",
        "n = pretty(n / 2)",
        "n = []\nn.append((n,))",
    ],
)
def test_endless_or_faulty_code_gives_nothing(first):
    assert divisors(loop(first=first)) == NOTHING


def test_a_run_that_is_given_up_proves_nothing():
    # Only the last of these ways reaches the loop, long after the run has been given up.
    busy = "for i in range(150):\n        n = n + i\n    return n"
    first = "\n".join(f"if mode == {mode}:\n    {busy}" for mode in range(5))
    assert divisors(loop(signature="n, mode", first=first)) == NOTHING
