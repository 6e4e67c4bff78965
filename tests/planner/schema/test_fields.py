"""What follows from the declarations alone."""

from dataclasses import fields, replace

import pytest

from planner.files.reading.vocabulary import heading_of, sheet_role, words_of
from planner.schema.tables import TABLES
from planner.text.words import word_tables
from tests.planner.plans import in_language
from tools.make_reference import PAGE, with_reference

# Only a problem file gives the first two.
NOT_TYPED = {"parts", "beam_lasts", "beam_comes", "rates", "crews_by_period", "extra"}


@pytest.mark.parametrize("schema", TABLES.values(), ids=TABLES)
def test_each_attribute_of_a_record_is_declared(schema):
    assert {each.name for each in fields(schema.record)} - NOT_TYPED <= {field.name for field in schema.fields}


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("schema", TABLES.values(), ids=TABLES)
def test_every_title_reads_back_with_certainty(schema, language):
    with in_language(language):
        assert sheet_role(schema.sheet.title) == schema.name
        for key, header in schema.headers.items():
            heading = heading_of(schema, getattr(header, "heading", header.title))
            assert replace(heading, unit="") == type(heading)(key)


@pytest.mark.parametrize("schema", TABLES.values(), ids=TABLES)
def test_no_certain_name_means_two_fields_of_a_sheet(schema):
    meanings = {}
    for key, header in schema.headers.items():
        for names in header.spellings():
            for name in filter(None, names.partition(";")[0].split(",")):
                meanings.setdefault("".join(words_of(name)), set()).add(key)
    assert {name: keys for name, keys in meanings.items() if len(keys) > 1} == {}


def test_the_tables_of_words_use_known_keys_and_portuguese_has_every_name():
    tables = word_tables()
    names = {header.key for each in TABLES.values() for header in (each.sheet, *each.fields, *each.headers.values())}
    known = {(section, key) for section, keys in tables["en"].items() for key in keys} | {
        ("names", key) for key in names
    }
    for table in tables.values():
        assert {(section, key) for section, keys in table.items() for key in keys} <= known
    assert tables["pt"]["names"].keys() == names


def test_the_order_book_page_has_the_columns_as_they_are_declared():
    page = PAGE.read_text("utf-8")
    assert "| Beam left | Resto de teia |" in page
    assert page == with_reference(page), "Run python -m tools.make_reference"
