from tests.browser.actions import button, choose, expect, press, words


def upload(page, folder, text, name="n.csv"):
    (folder / name).write_text(text, "utf-8")
    page.locator("input[type=file]").set_input_files(folder / name)


def more(warm):
    page = warm("/?at=3&iterations=20")
    press(page, "More")
    return page


def test_the_first_links_are_shown_as_text(warm, tmp_path):
    page = more(warm)
    upload(page, tmp_path, ",from,to\n0,**Ann**,<b>Bo\n1,<b>Bo,Cy\n")
    first = "First links: **Ann** – <b>Bo; <b>Bo – Cy."
    expect(page.get_by_text(first, exact=True)).to_be_visible()
    expect(button(page, "Read these columns")).to_have_count(0)
    page.keyboard.press("Escape")
    expect(page.get_by_text(f"3 nodes, 2 links. {first}")).to_be_visible()


def test_removing_the_file_brings_back_the_default_network(warm, tmp_path):
    page = more(warm)
    upload(page, tmp_path, "from,to\na,b\nb,c\n")
    page.wait_for_url(lambda _: words(page).get("network") == "3:0-1.1-2")
    page.get_by_role("button", name="Remove n.csv").click()
    page.wait_for_url(lambda _: words(page)["network"] == "scale-free")


def test_columns_in_doubt_are_picked_and_can_be_picked_again(warm, tmp_path):
    page = more(warm)
    upload(page, tmp_path, "Ann\t*pp*\tBo\nBo\t*pp*\tCy\nCy\t*pp*\tDi\nDi\t*pp*\tAnn\n")
    alert = page.get_by_test_id("stAlert")
    expect(alert).to_contain_text("SIF file")
    expect(alert).not_to_contain_text("--columns")
    expect(page.get_by_test_id("stTable")).to_contain_text("*pp*")
    expect(button(page, "Read these columns")).to_be_in_viewport()
    assert words(page).get("network", "scale-free") == "scale-free"
    press(page, "Read these columns")
    expect(page.get_by_text("4 nodes, 4 links. First links: Ann – Bo;")).to_be_visible()
    expect(alert).to_have_count(0)

    choose(page, "Other end", "1: Ann")
    press(page, "Read these columns")
    expect(alert).to_contain_text("the columns must differ. The network stays as it was.")
    choose(page, "Other end", "2: *pp*")
    press(page, "Read these columns")
    expect(page.get_by_text("5 nodes, 4 links")).to_be_visible()


def test_a_header_and_a_tie_in_doubt_are_settled(warm, tmp_path):
    page = more(warm)
    upload(page, tmp_path, "Wer,Wen\nAnn,Bo\nBo,Cy\nCy,Ann\n")
    expect(page.get_by_test_id("stAlert")).to_contain_text("could be a header")
    press(page, "Read these columns")
    expect(page.get_by_text("3 nodes, 3 links")).to_be_visible()
    page.get_by_text("The first row is a header").click()
    press(page, "Read these columns")
    expect(page.get_by_text("5 nodes, 4 links")).to_be_visible()

    upload(page, tmp_path, "from,to,advice\na,b,1\na,c,0\nb,c,1\nc,d,0\n", "ties.csv")
    expect(page.get_by_test_id("stAlert")).to_contain_text("could mean no link")
    press(page, "Read these columns")
    expect(page.get_by_text("4 nodes, 2 links")).to_be_visible()


def test_a_format_that_is_not_read_is_named(warm, tmp_path):
    page = more(warm)
    upload(page, tmp_path, "graph G {\n a -- b;\n}\n")
    expect(page.get_by_test_id("stAlert")).to_contain_text("Graphviz DOT")
    expect(page.get_by_test_id("stAlert")).to_contain_text("node-link JSON")
    expect(button(page, "Read these columns")).to_have_count(0)
