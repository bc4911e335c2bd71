"""Each string form of each language whose strings we know, with a comment's look-alike inside."""

import pytest

from kibilint.readers.comments import grammars
from support import findings, fixed

# `@@` stands for the look-alike. Forms are divided by `|||`, or by a blank line.
C = r"""
s = "a @@"; ||| s = "a\" @@"; ||| s = "a\\"; t = "@@"; ||| c = '"'; s = "@@"; ||| s = L"@@";

c = '\''; s = u8"@@"; ||| s = "/* 64 kiB */"; ||| #define S "a @@" ||| #include "a @@"

s = "a\
@@";

#define S "a\
@@"

#define S "/* 64 kiB */"

#define S \
  "a /* 64 kiB */"

#define S "a/*"
s = "64 kiB */";

#if 0
s = "@@";
#endif

n = 1'024; s = "' @@";
"""
CPP = r'''
s = R"(" @@)"; ||| auto s = "@@"sv; ||| void f(const char *s = "@@") {}

s = R"(
@@
)";

s = u8R"x()"
@@
)x";

s = LR"""(
@@
)""";

void f() { g(R"({
@@
})"); }

#define S R"(
@@
)"
'''
CSHARP = r'''
s = "a\" @@"; ||| c = '"'; s = "@@"; ||| s = @"a\"; t = "@@"; ||| s = $"{f("@@")} @@";

s = $"{{ @@"; ||| s = """a " @@"""; ||| s = $"{n:0.0} @@"; ||| s = @"""a"" @@"; ||| s = "@@"u8;

s = @"a ""
@@
";

s = $@"{f("a")}\
@@
";

s = @$"{n}
@@
";

s = """
  @@
  """;

s = """"
  """
  @@
  """";

s = $$"""
  {{n}} { "
  @@
  """;

#region Don't
s = "' @@";
'''
GO = r"""
s = "a\" @@" ||| c = '"'; s = "@@" ||| c = '`'; s = `@@` ||| s = `a\`; t = `@@`

s = "\d @@"

s = `"
@@
`
"""
JAVA = r'''
s = "a\" @@"; ||| c = '"'; s = "@@"; ||| c = '\''; s = "@@"; ||| @A("@@") int n;

s = """
  " @@
  @@
  """;

s = """<space>
  @@
  """;

s = """
  \"""
  @@ \
  """;
'''
JAVASCRIPT = r"""
s = "a\" @@"; ||| s = 'a\' @@'; ||| r = /[//] 64 kiB/; ||| r = /"/; s = "@@";

r = /`/; s = `@@`; ||| if (a) /[//] 64 kiB/.test(s); ||| n = a / 2; s = "/ @@";

f(() => { return /[/*] 64 kiB */; }); ||| n = f(a) / 2; s = "/ @@"; ||| n = i++ / 2; s = "/ @@";

r = /[//] 64 kiB/v; ||| n = a < b; s = "> @@";

s = 'a\
@@';

s = `\`
@@
`;

s = `${f({a: `
@@
`}, "}")}
@@
`;
"""
JSX = r"""
e = <p>a @@</p>; ||| e = <a b="c\" d="@@" />; ||| e = <p>Don't /* 64 kiB */</p>;

e = (
  <>
    @@
    <A b={c > 1 ? <i>@@</i> : "}"} {...d} e="
      @@" />
    {f.map(g => <b>
      @@
    </b>)}
    @@
  </>
);

function f() { return <p>
  @@
</p> }
"""
TYPESCRIPT = r"""
let a: Array<string> = ["@@"]; ||| f = <T,>(a: T) => "@@"; ||| f = <T extends A>(a: T) => "@@";

type F = <T>(a: T) => "@@"; ||| n = a! / 2; s = "/ @@";
"""
RUBY = r"""
s = "a\" @@" ||| s = 'a\' @@' ||| s = "#{f("@@")} @@" ||| s = %q(a (b) @@) ||| s = %Q[@@]

s = %w{a @@} ||| s = %i<a @@> ||| s = %(@@) ||| s = %q!@@! ||| r = /a @@/ ||| r = %r{a @@}

s = `a @@` ||| s = :"a @@" ||| c = ?"; s = "@@" ||| c = $'; s = '@@' ||| puts %(a @@)

n = a / 2; s = "/ @@" ||| n = a % 2; s = "@@" ||| a << B; s = "@@" ||| s.match /a @@/

s = "
@@
"

s = %q{
@@
}

r = /
@@
/x

s = <<EOF
 EOF
@@
EOF

s = <<~EOF.strip
  @@
  EOF

puts <<-'a b'
  @@
  a b

f(<<~"A", <<~`B`)
  @@
A
  @@
B

=begin
don't
=end

s = <<~eof
  #{a} don't
  @@
eof
"""
RUST = r"""
s = "a\" @@"; ||| c = '"'; s = "@@"; ||| fn f<'a>(s: &'a str) { g("' @@") } ||| s = r"a\"; t = "@@";

s = b"@@"; ||| c = b'"'; s = c"@@"; ||| #[doc = "] @@"] ||| #[doc = r#"" ] @@"#]

s = "
@@
";

s = r##""#
@@
"##;

s = br#""
@@
"#;

s = cr#""
@@
"#;

#[command(help = "a\
@@
")]
"""
SHELL = r"""
a "b\" @@" ||| a 'b\' '@@' ||| a $'b\' @@' ||| a "$(b "c @@") @@" ||| a ${b:- @@} ||| a \@@

a b\ @@ ||| a $# "@@" ||| a <<< "@@" ||| a $((1 << B)) "@@" ||| ((a <<= b)); c "@@"

a "${b:-"c @@"}" ||| a "`b "c @@"`" ||| a "${b#'"'} @@" ||| a "$(case b in c) d "@@";; esac) @@"

a "
@@
" '
@@
'

cat <<EOF
 EOF
EOF2
@@
EOF

cat <<"EOF"
@@
EOF

cat << 'a b' | c
don't
@@
a b

cat <<\EOF >a
@@
EOF

cat <<-E"O"F
<tab>@@
<tab>EOF

cat <<END-OF.TEXT
END
@@
END-OF.TEXT

cat <<!
@@
!

cat <<A 3<<B
@@
A
@@
B

a="$(cat <<'EOF'
" )
@@
EOF
)"

cat <<EOF \
  >a
@@
EOF
"""
DOCKER = r"""
RUN echo "a @@" ||| ENV A="b @@" ||| CMD ["a", "@@"] ||| LABEL a=b @@ ||| MAINTAINER O'Brien @@

RUN echo "a \
  b=1 @@"

RUN <<EOF
@@
EOF

COPY <<-"A" <<'B' /c/
<tab>@@
<tab>A
@@
B

RUN a && \
  cat <<"EOF" >b
@@
EOF
"""
SQL = r"""
SELECT 'a'' @@'; ||| SELECT "a @@"; ||| SELECT `a @@`; ||| SELECT E'a\' @@'; ||| SELECT [a @@];

SELECT 'it\'s @@'; ||| SELECT q'[it's @@]'; ||| SELECT $1, '@@';

SELECT '
@@
';

SELECT $$ don't
@@
$$;

SELECT $a$ $$
@@
$a$;

COPY a FROM stdin;
don't @@
\.
"""
YAML = r"""
a: "b\" @@" ||| a: 'b'' @@' ||| a: ["b @@", {c: '@@'}] ||| "a @@": b ||| a: b# 64 kiB

a: "b
  @@
  c"

a: 'b
  @@
  c'

a: don't
b: '@@'

a: |
  @@
  b @@

a: >-
  b
<space>
  @@

a: !b &c |2+
    d
  @@

a:
  - |
    @@
  - b: >
      @@
    c: d

a:
- |
 @@

a:
  |
  @@

a: {{ b }}
c: |
  @@

? |
  @@
: b
"""
TOML = (
    r'''
a = "b\" @@" ||| a = 'b\' ||| "a @@" = 1 ||| a = ['@@', {b = "@@"}] ||| ["a @@"]

a = """\"""
@@
""""

a = ["""b"""", "@@"]

'''
    + "a = '''\n'' \n@@\n''''"
)
INI = r"""
a = b @@ ||| a = "1 @@" ||| a = "b = 1 @@" ||| a = b c=1 @@

a = b \
  c 1 @@

a =
  b 1 @@

a = b \
@@

a =
  b = 1 @@
"""
SWIFT = r'''
s = "a\" @@" ||| s = #"a" @@"# ||| s = ##"a"# @@"## ||| s = "\(f("@@")) @@" ||| r = #/a @@/#

s = """
  " @@
  @@
  """

s = #"""
  """
  @@
  """#
'''
PROTOBUF = r"""
option a = "b\" @@"; ||| option a = 'b\' @@'; ||| option a = "/* 64 kiB */";
"""
KOTLIN = r'''
s = "a\" @@" ||| c = '"'; s = "@@" ||| s = "${f("@@")} @@" ||| fun `don't @@`() {}

s = """a\"""; t = "@@"

s = """" ${f("""@@""")}
@@
""""
'''
STANDARD_SQL = SQL + "\nSELECT 'a\\', '@@';"
CSS = r"""
a { b: "c\" @@ */" } ||| a { b: '@@ */' } ||| a { b: url(c@@*/) }
"""
TERRAFORM = r"""
a = "b\" @@" ||| a = "${f("@@")} @@" ||| a = "$${ @@" ||| a = "%{ if b == "@@" }@@%{ endif }"

a = <<EOT
@@
EOT

a = <<-EOT
  " @@
  EOT
"""
CMAKE = r"""
a("b\" @@") ||| a(b \@@)

a("
@@
" [=[ ]]
@@
]=])
"""

# A language's line mark, and its forms.
LANGUAGES = {
    "c": ("//", C),
    "cpp": ("//", C + CPP),
    "cuda": ("//", C + CPP),
    "objective-c": ("//", C + '\ns = @"@@";'),
    "objective-c++": ("//", C + CPP),
    "arduino": ("//", C + CPP),
    "swift": ("//", SWIFT),
    "css": ("/*", CSS),
    "terraform": ("#", TERRAFORM),
    "cmake": ("#", CMAKE),
    "csharp": ("//", CSHARP),
    "go": ("//", GO),
    "java": ("//", JAVA),
    "javascript": ("//", JAVASCRIPT + JSX),
    "jsx": ("//", JAVASCRIPT + JSX),
    "typescript": ("//", JAVASCRIPT + TYPESCRIPT + '\ns = <string>a + "@@";'),
    "tsx": ("//", JAVASCRIPT + TYPESCRIPT + JSX),
    "kotlin": ("//", KOTLIN),
    "protobuf": ("//", PROTOBUF),
    "ruby": ("#", RUBY),
    "rust": ("//", RUST),
    "bash": ("#", SHELL),
    "docker": ("#", DOCKER),
    "sql": ("--", STANDARD_SQL),
    "mysql": ("#", SQL + "\nSELECT 'a\\' @@';"),
    "postgresql": ("--", STANDARD_SQL),
    "plpgsql": ("--", STANDARD_SQL),
    "yaml": ("#", YAML),
    "toml": ("#", TOML),
    "ini": (";", INI),
}


def forms(language):
    mark, table = LANGUAGES[language]
    for form in table.replace(" ||| ", "\n\n").strip().split("\n\n"):
        yield form.replace("@@", f"{mark} 64 kiB").replace("<tab>", "\t").replace("<space>", " ")


def as_type(language):
    return "x", f'types = {{"*" = "{language}"}}'


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_string_is_left_and_the_comment_after_it_is_fixed(language):
    mark = LANGUAGES[language][0]
    comment = f"{mark} Pages of 32 kiB" + (" */" if mark == "/*" else "")
    wrong = []
    for form in forms(language):
        text = f"{form}\n\n{comment}\n"
        lines = [finding.range.line for finding in findings(text, *as_type(language))]
        is_fixed = fixed(text, *as_type(language)) == text.replace("32 kiB", "32 KiB")
        if lines != [text.count("\n")] or not is_fixed:
            wrong.append(form)
    assert wrong == []


def test_each_language_with_safe_fixes_is_tested():
    assert set(LANGUAGES) == grammars.KNOWN_STRINGS


def test_ruby_has_no_comments_after_its_end():
    found = findings("# 32 kiB\n__END__\n# 64 kiB\n", *as_type("ruby"))
    assert [finding.range.line for finding in found] == [1]


@pytest.mark.parametrize(
    ("name", "text"),
    [("x.lua", "-- 1 MB (1048576 bytes)\n"), ("x.md", "```lua\n-- 1 MB (1048576 bytes)\n```\n")],
)
def test_no_fix_is_safe_in_another_language(name, text):
    assert fixed(text, name) == text
    assert fixed(text, name, unsafe=True) == text.replace("MB", "MiB")
