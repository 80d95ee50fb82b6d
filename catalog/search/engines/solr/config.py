"""The Solr config set: solrconfig.xml, and a schema made from the engine-neutral one."""

import io
import zipfile
from importlib.resources import files

from catalog.search.index import schema
from catalog.search.index.loose_forms import SOUNDS
from catalog.search.index.pairs import PAIR_FIELDS

NAME = f"unioncat-{schema.FORMAT}"
# One copy of all the minor elements, since Solr allows a query only 1,024 clauses.
MINOR = "minor"

# A word is indexed with each of its starts, and with this mark when whole. A phrase can then end
# in a prefix however many words that stands for.
WORD_END = "!"
SPACED_SCRIPTS_END = 0x2E80
LONGEST_PREFIX = 40
# Nobody asks for the start of a syllable, and the starts would be a sixth of the work of indexing.
WHOLE_WORD_FIELDS = (SOUNDS,)
_PREFIXED_FIELDS = (*(name for name in schema.TEXT_FIELDS if name not in WHOLE_WORD_FIELDS), MINOR)

_TYPES = f"""
<fieldType name="string" class="solr.StrField"/>
<fieldType name="long" class="solr.LongPointField" docValues="true"/>
<fieldType name="float" class="solr.FloatPointField" docValues="true"/>
<fieldType name="characters" class="solr.TextField" omitNorms="true"
           omitTermFreqAndPositions="true">
  <analyzer><tokenizer name="whitespace"/></analyzer>
</fieldType>
<fieldType name="words" class="solr.TextField" omitNorms="true">
  <analyzer><tokenizer name="whitespace"/></analyzer>
</fieldType>
<fieldType name="tokens" class="solr.TextField" omitNorms="true" positionIncrementGap="10">
  <analyzer type="index">
    <tokenizer name="whitespace" maxTokenLen="1000"/>
    <filter name="patternReplace" pattern="^([\\x00-\\u{SPACED_SCRIPTS_END - 1:04x}].*)$"
            replacement="$1{WORD_END}"/>
    <filter name="edgeNGram" minGramSize="1" maxGramSize="{LONGEST_PREFIX}"
            preserveOriginal="true"/>
  </analyzer>
  <analyzer type="query"><tokenizer name="whitespace" maxTokenLen="1001"/></analyzer>
</fieldType>
"""


def config_set() -> bytes:
    """As a zip."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("schema.xml", _schema())
        archive.writestr(
            "solrconfig.xml", files(__package__).joinpath("solrconfig.xml").read_bytes()
        )
    return packed.getvalue()


def _schema() -> str:
    groups = [
        (("id",), 'type="string" stored="false" docValues="true"'),
        (("mark",), 'type="string" stored="true" indexed="false"'),
        # Only the embedded engine looks in these.
        (tuple(PAIR_FIELDS.values()), 'type="string" stored="false" indexed="false"'),
        (_PREFIXED_FIELDS, 'type="tokens" stored="false" multiValued="true"'),
        (WHOLE_WORD_FIELDS, 'type="words" stored="false"'),
        (schema.CHARACTER_FIELDS, 'type="characters" stored="false"'),
        (schema.MATCHED_FIELDS, 'type="string" stored="false" multiValued="true"'),
        (
            schema.COUNTED_FIELDS,
            'type="string" stored="false" multiValued="true" docValues="true"',
        ),
        (schema.ORDER_FIELDS, 'type="string" stored="false" indexed="false" docValues="true"'),
        ((*schema.NUMBER_FIELDS, "generation", "_version_"), 'type="long" stored="false"'),
        (("weight",), 'type="float" stored="false" indexed="false"'),
    ]
    fields = [f'<field name="{name}" {options}/>' for names, options in groups for name in names]
    copies = [f'<copyField source="{name}" dest="{MINOR}"/>' for name in schema.MINOR_FIELDS]
    parts = [_TYPES, *fields, *copies, "<uniqueKey>id</uniqueKey>"]
    return "\n".join(['<schema name="unioncat" version="1.6">', *parts, "</schema>"])
