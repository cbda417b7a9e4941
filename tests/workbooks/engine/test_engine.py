"""The formula engine behind calc and eval, where it has to differ from plain formualizer."""

import pytest

from headrace.core.errors import InputError
from headrace.udfs.cells import CellError
from headrace.workbooks.document import Document, Grid
from headrace.workbooks.document.address import Ref
from headrace.workbooks.engine import Engine, evaluate


def engine(cells, **names):
    """A range as a key makes an array formula."""
    grid = Grid()
    for address, content in cells.items():
        ref = Ref.parse(address, "S")
        if isinstance(content, str) and content.startswith("="):
            grid.formulas[ref.corner] = content[1:]
            if ":" in address:
                grid.arrays[ref.corner] = ref
        else:
            grid.values[ref.corner] = content
    return Engine(Document({"S": grid}, names))


def rows(live, address):
    return live.rows(Ref.parse(address, "S"))


def test_a_long_chain_of_array_formulas_follows_an_edit():
    chain = {f"A{r}:B{r}": f"=B{r + 1}+{{0,1}}" for r in range(1, 21)}
    live = engine({**chain, "B21": 0.0})
    assert rows(live, "B1") == [[20]]
    live.set_cells("S", {(21, 2): 100.0})
    assert rows(live, "A1:B1") == [[119, 120]]


def test_an_array_range_is_filled_as_excel_fills_it():
    missing = CellError("#N/A")
    live = engine({"A1:B2": "=7", "D1:F2": "={1,2}", "H1:I3": "={1,2;3,4}", "K1:K2": "=1/0"})
    assert rows(live, "A1:B2") == [[7, 7], [7, 7]]
    assert rows(live, "D1:F2") == [[1, 2, missing]] * 2
    assert rows(live, "H1:I3") == [[1, 2], [3, 4], [missing, missing]]
    assert rows(live, "K2") == [[CellError("#DIV/0!")]]


def test_a_range_of_changing_size_follows_its_size_and_its_cells():
    cells = {"A1": 1.0, "A2": 2.0, "A3": 4.0, "C1": 2.0, "C2": "=SUM(INDEX(data,1,1):INDEX(data,C1,1))"}
    live = engine(cells, data="S!$A$1:$B$9")
    assert rows(live, "C2") == [[3]]
    live.set_cells("S", {(1, 3): 3.0})
    assert rows(live, "C2") == [[7]]
    live.set_cells("S", {(3, 1): 40.0})
    assert rows(live, "C2") == [[43]]
    live.set_cells("S", {(1, 3): 10.0})
    assert rows(live, "C2") == [[CellError("#REF!")]]


def test_a_conditional_table_comes_and_goes():
    live = engine({"A1": 1.0, "B1:B2": '=IF(1/A1>0,HR_FIT({5;6},2),"")'})
    for switch, expected in [(-1.0, ""), (1.0, 6), (0.0, CellError("#DIV/0!")), (1.0, 6)]:
        live.set_cells("S", {(1, 1): switch})
        assert rows(live, "B2") == [[expected]]


def test_type_tests_apply_to_each_cell_of_a_range():
    assert rows(engine({"A1": 1.0, "A2": "x", "A3": 2.0, "B1": "=SUMPRODUCT(1*ISNUMBER(A1:A4))"}), "B1") == [
        [2]
    ]


def test_an_array_formula_that_reads_itself_is_refused():
    with pytest.raises(InputError, match="depends on its own result"):
        rows(engine({"A1:B1": "=C1+{1,2}", "C1": "=B1"}), "A1")


def test_an_omitted_argument_takes_its_default_and_not_zero():
    assert evaluate("HR_PLANT_FACTOR(438000,100,)") == 0.5


def test_an_error_is_one_that_iferror_catches_and_sum_does_not_skip():
    assert evaluate('IFERROR(HR_IRR({1,2}),"caught")') == "caught"
    assert evaluate("SUM(1,HR_IRR({1,2}))").code == "#NUM!"


RECORD = "INDEX(data,1,1):INDEX(data,C1,1)"


@pytest.mark.parametrize(
    ("argument", "factor"),
    [(RECORD, 1), (f'IF(C3="yes",{RECORD},0)', 1), (f"{RECORD}*2", 2), (f'IF(D1:D2="",{RECORD},0)', 1)],
)
def test_our_functions_follow_the_size_and_the_cells_of_a_record(argument, factor):
    cells = {"A1": 1.0, "A2": 2.0, "A3": 4.0, "C1": 2.0, "C3": "yes", "E1:E3": f"=HR_FIT({argument},3)"}
    live = engine(cells | {"F1": f'=HR_WHY("HR_FIT",{RECORD},2)'}, data="S!$A$1:$B$9")
    assert rows(live, "E1:E3") == [[factor], [2 * factor], [""]]
    live.set_cells("S", {(2, 1): 3.0})
    assert rows(live, "E2:F2") == [[3 * factor, None]] and rows(live, "F1") == [[""]]
    live.set_cells("S", {(1, 3): 3.0})
    assert "needs 3 rows" in rows(live, "F1")[0][0]
    live.set_cells("S", {(1, 3): 10.0})
    assert isinstance(rows(live, "E1")[0][0], CellError)
