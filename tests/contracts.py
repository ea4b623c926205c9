"""A kind of contract for import-linter, which `.importlinter` uses."""

from importlinter import Contract, ContractCheck, output


class ThroughFaces(Contract):
    """A package is used through its ``__init__.py``: no import reaches from outside to a module within."""

    def check(self, graph, verbose):
        faults = [
            f"{importer} imports {imported}"
            for importer in sorted(graph.modules)
            for imported in sorted(graph.find_modules_directly_imported_by(importer))
            if reaches_inside(importer, imported)
        ]
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault)


def reaches_inside(importer, imported):
    package = imported.rpartition(".")[0] or imported
    return package != "wildtune.applications" and not f"{importer}.".startswith(f"{package}.")
