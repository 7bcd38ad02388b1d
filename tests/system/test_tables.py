"""Tables and noise in formulas."""

import numpy as np
import pytest
from harness import box, difference, flow

CLEAN = "y,u\n-1,1.5\n-0.25,2.25\n1,3.5\n"
POINTS = np.array([[0.1, -0.7, 0.2], [-0.6, 0.3, -0.9]])


def sampled(run, path, formula="f(y)", dim=2, ranks=1, code=0, **keys):
    settings = {**box((2,) * dim), **flow("euler"), "Time/End": 0, "Table f/File": path}
    settings.update({f"Table f/{key.replace('_', ' ')}": value for key, value in keys.items()})
    probes = ";".join(",".join(map(str, point[:dim])) for point in POINTS)
    result = run(None, {**settings, "Output/Probes": probes, "Output/Fields": f"value = {formula}"}, ranks, code=code)
    return result if code else result.last()["value"]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        b"\xef\xbb\xbfy;u\r\n-1;1,5\r\n;\r\n-0,25;2,25\r\n1;3,5\r\n;\r\n",
        b"Profile 3, of 2024,\n\ny [m],u [m/s],\n1,3.5,\n-1,1.5,\n\n-0.25,2.25,",
        b'"y","u"\n"-1","1,5"\n"-0,25","2,25"\n"1","3,5"\n',
        "y\tu\nm\tm/s\n\u22121\t1,5\n-0,25\t2,25\n1\t3,5\n".encode("utf-16"),
        b"# y u\n -1.0e0   1.5\n-2.5D-1  2.25\n 1  3.5\n# end\n",
        b"sep=;\n;y;u\n;-1;1,5\n;-0,25;2,25\n;1;3,5\n",
        b"y u\n-1,0 1,5\n-0,25 2,25\n1,0 3,5\n",
        b"-1,1.5\r-0.25,2.25\r1,3.5\r",
    ],
)
def test_a_csv_file_as_people_save_it(run, tmp_path, content):
    (tmp_path / "f.csv").write_bytes(content)
    assert sampled(run, tmp_path / "f.csv") == pytest.approx(2.5 + POINTS[:, 1], abs=1e-14)


@pytest.mark.parametrize(
    "content, word",
    [
        ("y,u\n-1,1,5\n1,3,5\n", "Decimal commas"),
        ("y,u\n-1,1.5\n0,n/a\n1,3.5\n", "line 3"),
        ("y,u\n-1,\n0,2.5\n1,3.5\n", "line 2"),
        ("y,u\n-1,1.5\n0,2.5\n1", "line 4"),
        ("y;u\n-1;1.000,5\n0;2,5\n1;3,5\n", "1.000,5"),
        ("y,u\n-1,1.5\n-1,2\n1,3.5\n", "second"),
        ("y,u,v\n-1,1.5,1\n0,2.5,2\n1,3.5,3\n", "Columns"),
        ("", "no row"),
        ("y;p\n-1,0;1.013,25\n0,0;1.012,50\n1,0;1.011,75\n", "1.013,25"),
        ("y;p\n-1,0;101 325,7\n1,0;101 300,2\n", "101 325,7"),
        ('y,p\n-1,"101,325"\n1,"101,300"\n', "thousands"),
        ("y;p\n-1,5;101.325\n1,5;101.300\n", "thousands"),
        ("y,u\nO.0,1.5\n-1,2\n1,3.5\n", "line 2"),
        ("y,u\n-1,1.5\n#N/A,2\n1,3.5\n", "line 3"),
    ],
)
def test_a_bad_csv_file_is_refused_with_the_cause(run, tmp_path, content, word):
    (tmp_path / "f.csv").write_text(content)
    sampled(run, tmp_path / "f.csv", code=2).says("Table f", word)


def test_columns_by_name_on_a_grid_in_any_order(run, tmp_path):
    rows = [f"{2 + x * y},note,{y},{x}" for x in (1, -1, 0.2) for y in (-1, 1)]
    (tmp_path / "f.csv").write_text("u [m/s],remark,y,x\n" + "\n".join(rows))
    values = sampled(run, tmp_path / "f.csv", "f(x, y)", ranks=2, Columns="x, 3, u")
    assert values == pytest.approx(2 + POINTS[:, 0] * POINTS[:, 1], abs=1e-14)
    sampled(run, tmp_path / "f.csv", "f(x)", code=2, Columns="x, y, u").says("'f'", "2")


def test_a_column_answers_to_either_case_unless_another_has_it(run, tmp_path):
    path, y = tmp_path / "f.csv", POINTS[:, 1]
    path.write_text("Y [m],U\n-1,1\n1,3\n")
    assert sampled(run, path, Columns="y, u") == pytest.approx(2 + y)
    sampled(run, path, code=2, Columns="u, U").says("column 2", "second time")
    path.write_text("y,U,u [m/s],Rho,RHO\n-1,1,4,0,0\n1,3,6,0,0\n")
    assert sampled(run, path, Columns="y, U") == pytest.approx(2 + y)
    assert sampled(run, path, Columns="y, u") == pytest.approx(5 + y)
    sampled(run, path, code=2, Columns="y, rho").says("several columns")


def test_a_first_row_with_dashes_or_units_is_not_dropped(run, tmp_path):
    path = tmp_path / "f.csv"
    path.write_text("y,u\n\u20131,\u20132\n0,0\n1,2\n")
    assert sampled(run, path, Columns="y, u") == pytest.approx(2 * POINTS[:, 1])
    path.write_text("y,u\n10^0 m,[1/s]\n-1,-2\n1,2\n")
    assert sampled(run, path, Columns="y, u") == pytest.approx(2 * POINTS[:, 1])
    for row in ("-1 m,-2 m/s", "wall,10%", "<0.01,~10"):
        path.write_text(f"y,u\n{row}\n0,0\n1,2\n")
        sampled(run, path, code=2, Columns="y, u").says("line 2", row.split(",")[0])


@pytest.mark.parametrize("dtype, order", [("<f8", "C"), (">f4", "F"), ("<i4", "F")])
def test_an_array_of_three_dimensions(run, tmp_path, dtype, order):
    x, y, z = np.meshgrid(*(np.linspace(-1, 1, n) for n in (2, 3, 5)), indexing="ij")
    np.save(tmp_path / "f.npy", (x + 2 * y + 4 * z * x).astype(dtype, order=order))
    corners = {"Lower_corner": "-1, -1, -1", "Upper_corner": "1, 1, 1"}
    x, y, z = POINTS.T
    assert sampled(run, tmp_path / "f.npy", "f(x, y, z)", 3, **corners) == pytest.approx(x + 2 * y + 4 * z * x)
    (tmp_path / "f.npy").write_bytes((tmp_path / "f.npy").read_bytes()[:-3])
    sampled(run, tmp_path / "f.npy", "f(x, y, z)", 3, 2, 2, **corners).says("cut off")


@pytest.mark.parametrize("code", "? i1 >i2 i4 i8 u1 u2 >u4 u8 f2 >f2 f4 f8 g >g c8 >c16 G".split())
def test_an_array_of_any_numeric_type(run, tmp_path, code):
    kind = np.dtype(code)
    values = {"b": [0, 1], "f": [-1234.5, 3e-6], "c": [-0.3, 2 + 1e-17j]}.get(kind.kind)
    array = np.array(values or [np.iinfo(kind).min, np.iinfo(kind).max], kind)
    np.save(tmp_path / "f.npy", array)
    ends = {"Lower_corner": 0, "Upper_corner": 0.2, "Outside": "nearest"}
    assert sampled(run, tmp_path / "f.npy", **ends) == pytest.approx(array.real.astype(float), rel=1e-15, abs=0)


@pytest.mark.parametrize(
    "array, word",
    [(np.array([1, 2 + 0.1j]), "imaginary"), (np.array(["1", "2"]), "U1"), (np.array([1, np.inf], "f2"), "finite")],
)
def test_an_array_of_other_things_is_refused(run, tmp_path, array, word):
    np.save(tmp_path / "f.npy", array)
    sampled(run, tmp_path / "f.npy", code=2, Lower_corner=0, Upper_corner=1).says("Table f", word)


def test_beyond_its_ends(run, tmp_path):
    np.save(tmp_path / "f.npy", [1.0, 3.0])
    ends = {"Lower_corner": 0, "Upper_corner": 0.2}
    assert sampled(run, tmp_path / "f.npy", Outside="nearest", **ends) == pytest.approx([1, 3])
    assert sampled(run, tmp_path / "f.npy", "f(y + 0.05)", Outside="periodic", **ends) == pytest.approx([2, 2])
    table = {"Table f/File": tmp_path / "f.npy", "Table f/Lower corner": 0, "Table f/Upper corner": "L"}
    settings = {**box((2, 2)), **flow("euler", "g"), "Definitions": "L = 0.2; g = f(y)", **table, "Time/End": 0}
    run(None, settings, 2, code=2).says("reaches only from (0) to (0.2)", "Outside")
    run(None, {**settings, "Definitions": "L = 0.2; g = max(1, f(y))"}, code=2).says("reaches only")
    run(None, {**settings, "Definitions": "L = 0.2; g = 1", "Source/E": "0 < y < L ? f(y) : 0", "Time/End": 0.1})
    run(None, {**settings, "Definitions": "L = 0.2; g = 1", "Source/E": "max(0, f(y))"}, code=2).says("reaches only")
    run(None, {**settings, "Table f/File": "none.csv"}, 2, code=2).says("none.csv")
    run(None, {**settings, "Table sin/File": "none.csv"}, code=2).says("'sin' has a meaning")
    run(None, {**settings, "Table f/Outsde": "nearest"}, code=2).says("'Outside'?")


def test_noise_is_uniform_and_the_same_on_any_ranks(run):
    moments = "a = n; b = n^2; c = n*noise(2, x, y)"
    settings = {**box((40, 40)), **flow("euler", "1 + 0.1*n"), "Definitions": "n = noise(1, x, y); noise = 3"}
    settings.update({"Time/Maximum steps": 2, "Time/End": 1, "Output/Integrals": moments, "Output/Probes": "0.1, 0.2"})
    one, three = run(None, settings), run(None, settings, 3)
    assert difference(one.last(), three.last()) < 1e-13
    assert [one.history[name][0] / 4 for name in "abc"] == pytest.approx([0, 1 / 3, 0], abs=0.02)
