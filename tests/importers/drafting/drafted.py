from tests.archive import run, run_json


def publish_under_draft(archive, path, edit=str):
    archive.map(edit(run("suggest_mapping", path, "--slug=museum", "--name=館藏")))
    return run_json("publish_batch", run_json("import_records", "museum", path)["batch"])


def lines_of(item):
    return {
        f"{line.element} {line.label}{'：' * bool(line.label)}{line.value}"
        for line in item.content.lines
    }
