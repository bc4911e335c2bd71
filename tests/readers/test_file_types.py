"""From a file's name, its first line or a language's name to its type."""

import pytest
from pygments.lexers import get_all_lexers

from kibilint.common.errors import UsageError
from kibilint.readers import formats
from kibilint.readers.formats import type_of_language, type_of_path, type_of_shebang
from kibilint.run.ignore_edits import BLOCK_COMMENTS, LINE_COMMENTS
from support import project_with


def pairs(text):
    return [pair.split("=") for pair in text.split()]


@pytest.mark.parametrize(
    ("name", "expected"),
    pairs(
        """a.MD=markdown a.ipynb=jupyter a.pyw=python a.rst.in=rst a.txt=text A.TXT=text a.text=text
        README=text robotics.txt=text CMakeLists.txt=cmake a.c=c a.C=cpp a.h=c config.h.in=c
        a.cc=cpp a.go=go A.GO=go a.rs=rust a.java=java a.cjs=javascript a.d.ts=typescript
        a.m=objective-c a.pl=perl a.sql=sql a.s=gas a.v=verilog a.r=splus a.sh=bash .env=bash
        .env.local=bash a.yml=yaml a.yaml.j2=yaml+jinja a.yml.example=yaml a.toml=toml a.cfg=ini
        a.conf=ini nginx.conf=nginx .editorconfig=ini a.jsonc=json Dockerfile=docker
        Dockerfile.dev=docker Dockerfile.java=java Containerfile=docker Makefile.linux=make
        Makefile.md=markdown"""
    ),
)
def test_names_with_a_type(name, expected):
    assert type_of_path(f"/project/{name}") == expected


@pytest.mark.parametrize(
    "name",
    """requirements.txt requirements-dev.txt test_requirements.txt requirements/base.txt robots.txt
    requirements.in SHA256SUMS.txt go.mod a.log a.log.1 a.csv a.js.map a.inc a.tmpl a.png deploy
    .in a.""".split(),
)
def test_names_with_no_type(name):
    assert type_of_path(f"/project/{name}") is None


@pytest.mark.parametrize(
    ("language", "expected"),
    pairs(
        """Python3=python py=python md=markdown restructuredtext=rst plaintext=text sh=bash
        shellscript=bash typescriptreact=tsx dockerfile=docker yml=yaml c++=cpp jsonc=json
        golang=go console=console pycon=pycon"""
    ),
)
def test_names_of_languages(language, expected):
    assert type_of_language(language) == expected


def test_an_unknown_language():
    assert type_of_language("") is type_of_language("widgetscript") is None


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        (b"#!/usr/bin/env python3.12\r\n", "python"),
        (b"#!/usr/bin/env -S uv run --script\n", "python"),
        (b"#!/usr/libexec/platform-python -s", "python"),
        (b"#! /bin/sh -e\n# python\n", "bash"),
        (b"#!/opt/python/bin/perl -w\n", "perl"),
        (b"#!/usr/bin/env node\n", "javascript"),
        (b"#!/usr/bin/widget\xff\npython\n", None),
        (b"# python\n", None),
        (b"#!", None),
        (b"", None),
    ],
)
def test_shebangs(head, expected):
    assert type_of_shebang(head) == expected


def test_the_tables_hold_only_real_types():
    real = {names[0] for _, names, _, _ in get_all_lexers(plugins=False) if names}
    tables = (formats._MORE_LANGUAGES, formats._MORE_FILES, formats._INTERPRETERS)
    used = set().union(*tables, formats._DATA_TYPES, LINE_COMMENTS, BLOCK_COMMENTS)
    assert used - real == set()


@pytest.mark.parametrize(("given", "expected"), pairs("go=go sh=bash text=text jupyter=jupyter"))
def test_the_types_setting_takes_any_language(given, expected):
    assert project_with(f'types."*.inc" = "{given}"').type_of("/project/a.inc") == expected


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ('"javscript"', 'did you mean "javascript"'),
        ('"rts"', 'did you mean "rst"'),
        ('""', "choose from markdown, rst, python, jupyter, asciidoc, text, or a language"),
        ("3", "must be the name of a language"),
    ],
)
def test_a_wrong_type_gets_advice(given, advice):
    with pytest.raises(UsageError, match=advice):
        project_with(f'types."*.inc" = {given}')
