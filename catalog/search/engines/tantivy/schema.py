"""The index's fields, as Tantivy takes them."""

import tantivy

from catalog.search.index import schema
from catalog.search.index.pairs import PAIR_FIELDS

_ONLY_SORTED = "only_sorted"


def add_tokenizers(index: tantivy.Index) -> None:
    """Tantivy's binding indexes every text. A text that is only sorted by is given no terms."""
    whole = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.raw())
    index.register_fast_field_tokenizer(_ONLY_SORTED, whole.build())
    nothing = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.raw()).filter(
        tantivy.Filter.remove_long(0)
    )
    index.register_tokenizer(_ONLY_SORTED, nothing.build())


def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    for name in (*schema.TEXT_FIELDS, *PAIR_FIELDS.values()):
        builder.add_text_field(name, tokenizer_name="whitespace")
    for name in schema.CHARACTER_FIELDS:
        builder.add_text_field(name, tokenizer_name="whitespace", index_option="basic")
    for name in (*schema.MATCHED_FIELDS, *schema.COUNTED_FIELDS):
        # With frequencies, a search for related records can skip whole blocks.
        option = "freq" if name.endswith("_key") else "basic"
        is_column = name not in schema.MATCHED_FIELDS
        builder.add_text_field(name, fast=is_column, tokenizer_name="raw", index_option=option)
    for name in schema.ORDER_FIELDS:
        builder.add_text_field(name, fast=True, tokenizer_name=_ONLY_SORTED, index_option="basic")
    for name in schema.NUMBER_FIELDS:
        builder.add_integer_field(name, indexed=name in ("number", "title_group"), fast=True)
    builder.add_float_field("weight", fast=True)
    return builder.build()


SCHEMA = _schema()
