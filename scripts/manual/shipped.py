"""The tables of the README and docs/figures.md: the shipped orderings against meshoptimizer."""

from collections.abc import Callable

import awkward
from lab import GAME, MEASURED, Json, Lab, Row, code, table

MESHES = ("Bunny", "Horse", "Igea", GAME, "CAD tray", "CAD pocket", "Fandisk", "Triceratops", "Teapot", "Spot")


def acmr(cell: str) -> str:
    return cell.split()[-2]


def ratio(cell: str) -> str:
    return cell.split()[-1].strip("()")


def time(row: Row) -> str:
    value = float(row["Time"])
    return f"{value:.0f}" if value >= 10 or row["Ordering"] == "meshoptimizer" else f"{value:.2f}"


def shaded(reports: list[Json], result: int, cache: str) -> float:
    """Shaded vertices for each triangle, over several models."""
    triangles = [report["model"]["triangles"] for report in reports]
    acmrs = [report["results"][result]["acmr_per_original_triangle"][cache] for report in reports]
    return float(sum(count * value for count, value in zip(triangles, acmrs)) / sum(triangles))


def own_order(lab: Lab, mesh: str) -> list[str]:
    reports = lab.reports("analyze", mesh, "--ordering file")
    return [f"{shaded(reports, 0, cache):.3f}" for cache in MEASURED]


def deduped(lab: Lab) -> list[float]:
    reports = lab.reports("analyze", GAME, "--ordering universal --dedupe")
    return [shaded(reports, 0, cache) for cache in MEASURED]


def headline(lab: Lab) -> str:
    rows = []
    for mesh, title in (("Bunny", "A scan"), (GAME, "Game assets")):
        timed = lab.speed(mesh)
        rows.append([f"{title}, floor {timed.floor}", "as saved", *own_order(lab, mesh), ""])
        rows += [["", row["Ordering"], *(acmr(row[cache]) for cache in MEASURED), time(row)] for row in timed.rows]
    rows.append(["", "`universal --dedupe`", *(f"{value:.3f}" for value in deduped(lab)), ""])
    return table(["Mesh", "Order", "NVIDIA, OpenGL", "NVIDIA, Direct3D", "AMD GCN", "Intel", "Time"], rows, 2)


def measured(lab: Lab) -> str:
    rows = []
    for mesh in MESHES:
        timed = lab.speed(mesh)
        peer, *ours = timed.rows
        rows.append([f"{mesh}: {timed.triangles:,}, floor {timed.floor}", "`file`", *own_order(lab, mesh), ""])
        rows.append(["", "meshoptimizer", *(acmr(peer[cache]) for cache in MEASURED), "1"])
        rows += [["", row["Ordering"], *(row[cache] for cache in MEASURED), time(row)] for row in ours]
    return table(["Mesh and triangles", "Ordering", *map(code, MEASURED), "Time"], rows, 2)


def dedupe(lab: Lab) -> str:
    reports = lab.reports("analyze", GAME, "--ordering meshopt")
    cells = [f"{value:.3f} ({value / shaded(reports, 0, cache):.3f})" for value, cache in zip(deduped(lab), MEASURED)]
    return table(["Mesh", *map(code, MEASURED)], [[GAME, *cells]])


def elsewhere(lab: Lab) -> str:
    rows = []
    for mesh in MESHES:
        peer, *ours = lab.speed(mesh).rows
        for row in ours:
            overdraw = float(row["Overdraw"]) / float(peer["Overdraw"])
            rows.append([mesh if row is ours[0] else "", row["Ordering"], row["Worst approximate"], row["Worst other"],
                         row["FIFO mean"], f"{overdraw:.3f}", f"{row['Index bits']} against {peer['Index bits']}"])
    return table(["Mesh", "Ordering", "Approximate", "Nearby", "FIFO mean", "Overdraw", "Index bits"], rows, 2)


def tuned(lab: Lab) -> str:
    targets = (*MEASURED, "nvidia", "amd", "fifo:10", "fifo:16", "fifo:32")
    flags = f"--runs 2 --ordering tuned --target {','.join(targets)}"
    columns = [lab.speed(mesh, flags).rows[1:] for mesh in ("Bunny", GAME)]
    rows = [[code(target), *(cell for row in pair for cell in (row["Target"].split(" ", 1)[1], time(row)))]
            for target, *pair in zip(targets, *columns)]
    return table(["Target", "Bunny", "Time", GAME, "Time"], rows)


def overdraw(lab: Lab) -> str:
    rows = []
    for mesh in ("Bunny", "Igea", GAME, "CAD tray"):
        peer, *ours = lab.speed(mesh, "--runs 2 --overdraw 1.05").rows
        for row in ours:
            rows.append([mesh if row is ours[0] else "", row["Ordering"], *(ratio(row[cache]) for cache in MEASURED),
                         f"{row['Overdraw']} against {peer['Overdraw']}", time(row)])
    return table(["Mesh", "Ordering", *map(code, MEASURED), "Overdraw", "Time"], rows, 2)


def losses(lab: Lab) -> str:
    rows = []
    for number, (name, make) in enumerate(awkward.SHAPES.items()):
        path = lab.scratch / f"awkward{number}.obj"
        awkward.write_shuffled(make(), path)
        ours = lab.speed(str(path), "--runs 1").rows[1:]
        rows.append([name, *(ratio(row[cache]) for row in ours for cache in ("nvidia-gl", "amd-gcn"))])
    return table(["Mesh", "`fan`: `nvidia-gl`", "`amd-gcn`", "`universal`: `nvidia-gl`", "`amd-gcn`"], rows)


def scale(lab: Lab) -> str:
    rows = []
    for triangles, runs in ((1_000_000, 3), (10_000_000, 1)):
        mesh = f"sample:disc:{triangles}"
        timed = lab.speed(mesh, f"--runs {runs}")
        parallel = lab.speed(mesh, f"--runs {runs} --ordering universal --threads 2").rows[1]
        for row, threads in (*((row, "1") for row in timed.rows), (parallel, "2")):
            size = f"{timed.triangles:,}" if row is timed.rows[0] else ""
            rows.append([size, row["Ordering"], threads, f"{float(row['Seconds']):.2f}", time(row), row["Bytes"]])
    return table(["Triangles", "Ordering", "Threads", "Seconds", "Time", "Bytes a triangle"], rows, 2)


def tiny_parts(lab: Lab) -> str:
    count, sizes = 100_000, (1, 2, 4, 6)
    varied, copies = [], []
    for cells in sizes:
        path = lab.scratch / f"parts{cells}.obj"
        awkward.write_small_parts(cells, count, path)
        varied.append(time(lab.speed(str(path), "--ordering fan").rows[1]))
        copies.append(time(lab.speed(f"sample:grid:{cells}x{cells}", f"--ordering fan --copies {count}").rows[1]))
    head = ["Triangles in each part", *(str(2 * cells**2) for cells in sizes)]
    return table(head, [["With random diagonals", *varied], ["All the same", *copies]])


def counted(lab: Lab) -> str:
    report = lab.report("bench", "Bunny", "--ordering random,file,meshopt,fan,universal,tuned "
                        "--target gpu --reorder-vertices --frames 144")
    rows = []
    for result in report["results"]:
        speed = result["speed_against_fastest"]
        rows.append([code(result["ordering"]), f"{result['invocations_per_original_triangle']:.3f}",
                     f"{result['fps']:.1f}", f"{speed['median']:.3f} ({speed['low']:.3f} to {speed['high']:.3f})"])
    device = report["device"]
    kind = "**a software renderer**, which says nothing about a GPU" if device["software"] else "a GPU"
    head = ["Ordering", "Shaded per triangle, counted", "Frames a second", "Speed against the fastest, 95% interval"]
    return f"On {device['renderer']}, {kind}:\n\n{table(head, rows)}"


TABLES: dict[str, Callable[[Lab], str]] = {
    writer.__name__: writer
    for writer in (headline, measured, dedupe, elsewhere, tuned, overdraw, losses, scale, tiny_parts, counted)
}
