import pytest

from tests.helpers.repairs import repaired
from tests.helpers.table_files import WAYS
from vocab.errors import InputError
from vocab.files import Source
from vocab.repair.recipes import Action, Proposal, Step, read_recipe, write_recipe

STEPS = [Step("Type", "=Bök; x", "Book"), Step("Subject", ";", action=Action.SPLIT), Step("Type", "-", "")]


@pytest.mark.parametrize("name", ["recipe.csv", "recipe.xlsx"])
def test_a_written_recipe_reads_back_without_the_rows_that_are_not_ticked(name):
    data = write_recipe([*STEPS, Proposal(Step("Type", "a", "b"), "A guess.", 3, is_likely=False)], name)
    assert read_recipe(Source(name, data), []) == STEPS
    assert b",=" not in data


@pytest.mark.parametrize("way", WAYS)
def test_a_recipe_reads_alike_however_it_was_saved(way):
    rows = [["My repairs"], ["To", "FIELD", "From ", "Who"], [], ["Book", "Type", "Bök, x", "Ann"]]
    assert read_recipe(Source("recipe.csv", WAYS[way](rows)), []) == [Step("Type", "Bök, x", "Book")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "a recipe is a table with the columns"),
        ("<urn:a> <urn:b> <urn:c> .", "a recipe is a table with the columns"),
        ("field,from\nType,a", 'row 1: there is no column "to"'),
        ("field,from,to,to\nType,a,b,c", 'row 1: there are two columns "to"'),
        ("field,from,to\nAuthor,Smith, J.,Smith", "row 2: column D has no heading"),
        ("field,from,to\n,a,b", "row 2: it names no field"),
        ("field,from,to\nType,,", 'row 2: it has nothing under "from" or "to"'),
        ("field,from,to,apply\nType,a,b,maybe", 'write yes or no, not "maybe"'),
        ("field,from,to,action\nType,a,b,swap", '"swap" is not an action'),
        ("field,from,to,action\nType,,,split", "give the mark to split at"),
        ("field,from,to,action\nIssued,1/2/2020,,day first", 'leave "from" empty'),
    ],
)
def test_a_faulty_recipe_is_refused_with_the_place(text, message):
    with pytest.raises(InputError, match=message):
        read_recipe(Source("recipe.csv", text.encode()), [])


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ("Tpye,a,b", 'row 2: "Tpye" is not a field of the profile. Did you mean "Type"'),
        ("Type,a,b\ndct:type,a,c", "row 3: it contradicts row 2"),
        ("Issued,,,day first\nIssued,,,month first", "row 3: it contradicts row 2"),
        ("Type,a,b\nType,b,a", 'other rows turn "b" back into "a"'),
    ],
)
def test_a_recipe_that_does_not_fit_is_refused(recipe, message):
    with pytest.raises(InputError, match=message):
        repaired("Type\nBook\n", recipe)


@pytest.mark.parametrize(
    ("headings", "old", "recipe", "new"),
    [
        ("Type", "Bok|Map", "type,Bok,book", "Book|Map"),
        ("Type", " Bok", "http://purl.org/dc/terms/type,Bok,Book", "Book"),
        ("Subject", "a|b", "Subject,a,b\nSubject,b,c", "c"),
        ("Subject", "a", "Subject,a,a || b", "a|b"),
        ("dc.subject", "a; b", "Subject,;,,split", "a||b"),
        ("Language", "English", "Language,en,English", "English"),
        ("Title", "a", "Title,a,A | B", "A | B"),
        ("Subject", "a", "Subject,a,=1+1", "'=1+1"),
        ("Title,Subject", "?,?", "*,?,\nTitle,?,Untitled", "Untitled,"),
        ("Subject (de),Subject (en)", "Gift,Gift", "Subject (de),Gift,Gifte", "Gifte,Gift"),
        ("dc.subject,dc.subject.other", "a,a", "dc.subject.other,a,b", "a,b"),
        ("Issued", "01/02/2024|13/02/2024|1/2/24", "Issued,,,month first", "2024-01-02|2024-02-13|1/2/24"),
        ("Seen", "01/02/2024", "Seen,,,day first", "01.02.2024"),
        ("Title,Type", "a,n/a", "Type,n/a,\nType,,Map", "a,Map"),
        ("Author 1 > Name,Author 1 > Status,Author 2 > Status", "a,,", "Author > Status,,dead", "a,dead,"),
    ],
)
def test_what_a_recipe_does_to_a_row_once_and_for_all(headings, old, recipe, new):
    assert repaired(f"{headings}\n{old}\n", recipe).data.decode() == f"{headings}\n{new}\n"
    assert repaired(f"{headings}\n{new}\n", recipe).corrections == []


def test_a_default_adds_no_column_and_says_so():
    result = repaired("Title\nEmma\n", "Type,,Book")
    assert (result.data, result.notes) == (
        b"Title\nEmma\n",
        ['books.csv has no column for "Type". To have it filled in, add one.'],
    )


def test_only_the_fullest_of_the_duplicates_stays_and_a_namesake_too():
    table = "Title,Issued,Subject\nEmma,1815,\nEMMA.,1815,Love\nEmma,1996,\nSanditon,,\nSanditon,,\n"
    result = repaired(table, "Title,Emma,,remove duplicates")
    assert result.data.decode() == table.replace("Emma,1815,\n", "")
    assert [(each.row, each.removes_record) for each in result.corrections] == [(2, True)]
