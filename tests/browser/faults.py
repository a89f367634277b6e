"""What is wrong with a page on a phone."""

PHONE = {"width": 375, "height": 740}


LOAD_PICTURES = """Promise.all([...document.images].map(image => {
    image.loading = "eager";
    return image.decode();
}))"""


def faults_of(page, language):
    """With every picture loaded and everything unfolded."""
    from axe_playwright_python.sync_playwright import Axe

    page.wait_for_load_state()
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    page.evaluate(LOAD_PICTURES)
    # Thousands of plain figures in one colour would take axe most of its time.
    page.evaluate("document.querySelectorAll('details tbody tr + tr').forEach(row => row.remove())")
    # Its own preloading would ask for the admin's imported styles at the wrong address.
    options = {"resultTypes": ["violations"], "preload": False}
    found = Axe().run(page, options=options).response["violations"]
    faults = [
        f"{each['id']}: {each['nodes'][0]['html']}"
        for each in found
        if each["impact"] in ("serious", "critical")
    ]
    if page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
        faults.append("scrolls sideways")
    expected = [language, "rtl" if language == "fa" else "ltr"]
    if page.evaluate("[document.documentElement.lang, document.dir]") != expected:
        faults.append("has the wrong language or direction")
    return [f"{page.url}: {fault}" for fault in faults]
