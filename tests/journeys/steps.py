"""What staff do in the same way for every kind."""

from playwright.sync_api import expect

from apps.engine.kinds import planner_of
from apps.sheets.export.writing import table_csv


def create_round(page, kind, name="Autumn"):
    page.goto("/")
    page.get_by_role("link", name="New round").click()
    page.get_by_role("link", name=str(planner_of(kind).label)).click()
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_role("button", name="Create the round").click()


def go_to(page, label):
    """Opens a step of the menu, or looks through the steps for a page of that name."""
    menu, tabs = (page.get_by_role("navigation", name=name) for name in ("This round", "Pages of this step"))
    if "/adjust/" in page.url:  # the desk takes the whole width
        page.get_by_role("link", name="Back to the plan").click()
    expect(menu.get_by_role("link").last).to_be_visible()
    steps = menu.get_by_role("link").all_inner_texts()
    step = {"Outbox": "Send mail", "Plans": "Make plans", "Answers": "Collect answers"}.get(label, label)
    for each in [step] if step in steps else steps:
        with page.expect_navigation():
            menu.get_by_role("link", name=each, exact=True).click()
        if each == step:
            return
        if (tab := tabs.get_by_role("link", name=label)).count():
            with page.expect_navigation():
                tab.first.click()
            return
    raise AssertionError(f"The menu does not lead to {label}.")


def write_sample(kind, size, folder):
    planner = planner_of(kind)
    folder.mkdir()
    for name, rows in planner.sample(size, seed=1).tables.items():
        (folder / f"{name}.csv").write_bytes(table_csv(planner.schema[name], rows))
    return sorted(folder.iterdir())


def import_files(page, files):
    go_to(page, "Import")
    page.get_by_label("Files").set_input_files(files)
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_role("button", name="Apply the import").click()
    expect(page.get_by_text("The files are imported.")).to_be_visible()


def start_run(page, seconds):
    go_to(page, "Plans")
    page.get_by_role("link", name="Make a plan").click()
    page.get_by_label("Seconds to search").fill(str(seconds))
    for goal in page.get_by_role("radio", name="Wishes with costs shared fairly").all():
        goal.check()
    for terms in page.get_by_label("How many terms does the degree last?").all():
        terms.fill("8")
    page.get_by_role("button", name="Start").click()


def make_plan(page, seconds=5):
    start_run(page, seconds)
    page.get_by_role("link", name="Open the plan").click()


def publish(page):
    page.get_by_role("button", name="Approve").click()
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_text("The plan is published as version")).to_be_visible()


def download(page, label):
    page.locator("summary", has_text="Download").click()
    with page.expect_download() as started:
        page.get_by_role("link", name=label).click()
    page.locator("summary", has_text="Download").click()
    return started.value.path()


def new_token(page):
    page.goto("/accounts/tokens/")
    page.get_by_label("Name").fill("Office")
    page.get_by_role("button", name="Make the token").click()
    return page.get_by_label("Your new token").input_value()
