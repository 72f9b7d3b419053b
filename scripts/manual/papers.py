"""The tables of docs/papers/, and the one that sets the papers' orderings beside meshoptimizer."""

from collections.abc import Callable

from lab import MEASURED, Lab, code, table

SINGLE_STRIPS = ("single-strip", "single-strip-cache", "single-strip-cull", "single-strip-hybrid")


def published(lab: Lab) -> str:
    return lab.run("triorder", "papers", "--markdown", "--quiet", str(lab.meshes)).strip()


def other_orderings(lab: Lab) -> str:
    names = ("snake", "hilbert", "recursive-cut", "mla", "separator", "sgi", "stripe", *SINGLE_STRIPS,
             "meshopt-fifo", "meshopt-strips")
    peer, *results = lab.results("Bunny", f"--threads 1 --ordering meshopt,{','.join(names)}")
    rows = [[code(result["ordering"]), *(f"{result['acmr_per_original_triangle'][cache]:.3f}" for cache in MEASURED),
             f"{result['build_ms'] / peer['build_ms']:.1f}"] for result in results]
    return table(["Ordering", *map(code, MEASURED), "Time"], rows)


def arrangements(lab: Lab) -> str:
    meshes = ("Bunny", "Fandisk", "Triceratops", "Teapot", "Spot")
    rows = []
    for effort in ("fast", "default", "max"):
        cells = []
        for mesh in meshes:
            (cut,) = lab.results(mesh, "--ordering recursive-cut")
            (mla,) = lab.results(mesh, f"--ordering mla --effort {effort}")
            cells.append(f"{mla['arrangement_length'] / cut['arrangement_length']:.2f}")
        rows.append([code(effort), *cells])
    return table(["`--effort`", *meshes], rows)


def updates(lab: Lab) -> str:
    kinds = ("simple", "smart", "refined", "recomputed")
    levels = lab.report("lod", "Bunny", "--cache amd-gcn")["levels"]
    rows = [[f"{level['triangles']:,}", *(f"{level['acmr'][kind]:.3f}" for kind in kinds)]
            for level in (levels[5], levels[9], levels[10])]
    return table(["Triangles left", *map(code, kinds[:3]), "Recomputed"], rows)


def update_times(lab: Lab) -> str:
    lines = lab.run("triorder-progressive-speed", *lab.operands("Bunny")).splitlines()[2:]
    steps = [line.rsplit(maxsplit=4) for line in lines]
    return table([step[0].strip() for step in steps], [[step[3] for step in steps]], 0)


def stack_effort(lab: Lab) -> str:
    rows = []
    for mesh in ("Bunny", "Horse", "Fandisk"):
        usual, hardest = lab.report("stack", mesh), lab.report("stack", mesh, "--effort max")
        rows.append([mesh, f"{1 - hardest['max_stack'] / usual['max_stack']:.1%}", f"{usual['fitted_c']:.2f}"])
    return table(["Mesh", "Stack saved by `--effort max`", "Fitted c"], rows)


def strip_costs(lab: Lab) -> str:
    variants = ("sgi", "stripe --stripe-priority adjacency", "stripe", "meshopt-strips")
    rows = []
    for mesh in ("Spot as quads", "Bunny", "Horse", "Fandisk"):
        results = [lab.results(mesh, f"--weld --ordering {variant}")[0] for variant in variants]
        rows.append([mesh, f"{results[0]['triangles']:,}", *(f"{r['strips']['cost_opengl']:,}" for r in results)])
    return table(["Mesh", "Triangles", *map(code, variants)], rows)


def strip_variants(lab: Lab) -> str:
    study = lab.report("analyze", "Triceratops", "--weld --ordering stripe --study strips")["strip_study"]
    sgi = next(entry["strips"] for entry in study if entry["kind"] == "sgi")
    rows = []
    for entry in study:
        if entry["kind"].startswith("best"):
            cost = "cost_opengl" if entry["kind"].endswith("OpenGL") else "cost_gl"
            rows.append([entry["kind"], entry["variant"], f"{entry['strips'][cost] / sgi[cost]:.3f}"])
    return table(["Kind and cost model", "Variant", "Cost against `sgi`"], rows, 2)


def strip_buffers(lab: Lab) -> str:
    study = lab.report("analyze", "Triceratops", "--weld --ordering stripe --study buffer")["buffer_study"]
    shown = [entry for entry in study if entry["size"] in (2, 3, 4, 8, 16, 32, 64)]
    rows = [[policy.upper(), *(f"{entry[policy]:,}" for entry in shown)] for policy in ("fifo", "lru")]
    return table(["Buffer", *(str(entry["size"]) for entry in shown)], rows)


def single_strip_pieces(lab: Lab) -> str:
    rows = []
    for mesh in ("Bunny", "Spot", "Teapot", "Triceratops"):
        report = lab.report("analyze", mesh, "--ordering single-strip-cache")
        (result,) = report["results"]
        added = result["triangles"] / report["model"]["triangles"] - 1
        rows.append([mesh, str(result["strips"]["count"]), f"{added:.1%}"])
    return table(["Mesh", "Strips", "Triangles added"], rows)


def single_strip_weights(lab: Lab) -> str:
    meshes = ("Fandisk", "Horse", "sample:sphere:1280")
    rows = []
    for variant in ("single-strip", "single-strip-cache --cache-weights tree", *SINGLE_STRIPS[2:]):
        acmrs = [lab.results(mesh, f"--ordering {variant}")[0]["acmr_per_original_triangle"] for mesh in meshes]
        rows.append([code(variant), *(f"{acmr['fifo:16']:.3f} / {acmr['fifo:32']:.3f}" for acmr in acmrs)])
    return table(["Ordering", "Fandisk", "Horse", "Sphere"], rows)


def single_strip_reuse(lab: Lab) -> str:
    results = [lab.results(mesh, "--ordering single-strip-cache")[0]
               for mesh in ("Fandisk", "Horse", "sample:sphere:1280")]
    shares = [f"{result['reuse_distance']['share_under_bound']:.1%}" for result in results]
    return table(["Fandisk", "Horse", "Sphere"], [shares], 0)


def culling(lab: Lab) -> str:
    # The counts depend on the views alone, so the frames are made as cheap as they can be.
    flags = f"--ordering {','.join(SINGLE_STRIPS)} --cull --size 8x8 --vertex-load 0 --instances 1"
    columns = [lab.report("bench", mesh, flags)["results"] for mesh in ("Horse", "Fandisk")]
    rows = []
    for results in zip(*columns):
        cells = [(f"{r['culled_fraction'] / r['back_facing_fraction']:.1%}", f"{r['ranges']:,.0f}",
                  f"{r['nodes_visited']:,.0f}") for r in results]
        rows.append([code(results[0]["ordering"]), *cells[0], *cells[1]])
    counts = ["Ranges", "Nodes visited"]
    return table(["Ordering", "Horse: back faces culled", *counts, "Fandisk: back faces culled", *counts], rows)


TABLES: dict[str, Callable[[Lab], str]] = {
    writer.__name__: writer
    for writer in (published, other_orderings, arrangements, updates, update_times, stack_effort, strip_costs,
                   strip_variants, strip_buffers, single_strip_pieces, single_strip_weights, single_strip_reuse,
                   culling)
}
