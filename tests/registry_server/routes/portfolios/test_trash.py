def test_a_deleted_entry_is_restored_with_its_comments(books, owner, other):
    id = books.add_book("Moby Dick")
    owner.post(f"{books.url}/entries/{id}/comments", text="A whale of a book")
    books.share("otto", "view")
    books.open(entry=id).press("Move to the trash")
    assert "Moby Dick" not in books.open("/trash", other).text
    restored = books.open("/trash").press("Restore Moby Dick")
    assert (restored.selected, restored.listed) == (id, ["Moby Dick"])
    assert "A whale of a book" in books.open(entry=id, view="comments").details
    books.open(entry=id).press("Move to the trash")
    assert "nothing here" in books.open("/trash").press("Delete Moby Dick for good").text


def test_a_deleted_portfolio_is_restored(books, owner):
    books.add_book("Moby Dick")
    listing = books.open("/settings").fill({"Type its name": books.title}).press("Move to the trash")
    assert listing.follow("Deleted portfolios").press(f"Restore {books.title}").listed == ["Moby Dick"]
