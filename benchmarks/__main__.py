"""Run benchmarks, each in a process of its own. With no names, those that have speed targets."""

import argparse
import ast
import os
import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

FOLDER = Path(__file__).parent
WITH_TARGETS = ("tracker", "transport", "orders", "fig8", "study", "adaptive", "flight")
# CPU time would count the idle spinning of a numerical library's threads.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def find_topics() -> dict[str, str]:
    """The first line about each module here that has a `main`. None is imported: some need ROS."""
    trees = {path.stem: ast.parse(path.read_bytes()) for path in sorted(FOLDER.glob("[!_]*.py"))}
    return {
        name: (ast.get_docstring(tree) or "").partition("\n")[0]
        for name, tree in trees.items()
        if any(isinstance(node, ast.FunctionDef) and node.name == "main" for node in tree.body)
    }


def describe_machine() -> str:
    processor, cpuinfo = platform.machine(), Path("/proc/cpuinfo")
    if cpuinfo.exists():
        names = (line.partition(": ")[2] for line in cpuinfo.read_text().splitlines() if "model name" in line)
        processor = next(names, processor)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba", "POT"))
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}, {libraries}"


def main() -> None:
    topics = find_topics()
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=f"{__doc__}\nThey are {', '.join(WITH_TARGETS)}.",
        epilog="\n".join(f"{name:16}{about}" for name, about in topics.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="a benchmark from below, or all")
    names = parser.parse_args().names or WITH_TARGETS
    if unknown := [name for name in names if name not in (*topics, "all")]:
        parser.error(f"there is no benchmark {unknown[0]!r}: choose from {', '.join(topics)}, or all")
    print(describe_machine())
    environment, failed = os.environ | ONE_THREAD, []
    for name in topics if "all" in names else names:
        print(f"\n== {name}: {topics[name]}", flush=True)
        if subprocess.call([sys.executable, "-m", f"benchmarks.{name}"], cwd=FOLDER.parent, env=environment):
            failed.append(name)
    if failed:
        sys.exit(f"\nThese did not finish: {', '.join(failed)}")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
