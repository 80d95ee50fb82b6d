"""How large a clause is. Solr takes 1,024 parts, and every engine must give the same results."""

from catalog.search.clauses import Clause, Combined, ConstantScore, DisMax, PhraseQuery
from catalog.search.documents.schema import MINOR_FIELDS

# The rest is left for filters, and for the bonuses of what was typed.
MOST_PARTS = 900


def parts_of(clause: Clause) -> int:
    match clause:
        case PhraseQuery(fields):
            # Solr has the minor fields in one.
            return 1 if fields == MINOR_FIELDS else len(fields)
        case ConstantScore(_points, inner):
            return parts_of(inner)
        case DisMax(clauses):
            return sum(map(parts_of, clauses))
        case Combined(must, should, must_not):
            return sum(map(parts_of, (*must, *should, *must_not))) + (not must)
    return 1
