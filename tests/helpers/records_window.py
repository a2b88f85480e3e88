"""Using the records window as a person does."""

from PySide6.QtTest import QTest

from tests.helpers.editor_driver import LEFT, NO_KEYS, activate, pause, push, until


def settled(window, seconds=60):
    pause(1)
    until(lambda: not window.busy, seconds)
    return window


def verdict(window):
    return settled(window).verdict_bar.verdict.text()


def cell_index(window, row, heading):
    rows = settled(window).grid.rows
    return rows.index(row, [each.key.heading for each in rows.columns].index(heading))


def texts(window, heading):
    """Of the rows in sight."""
    first, rows = cell_index(window, 0, heading), window.grid.rows
    return [rows.cell(first.siblingAtRow(at)).text for at in range(rows.rowCount()) if rows.row(at)]


def click_cell(window, row, heading, keys=NO_KEYS):
    grid, index = window.grid, cell_index(window, row, heading)
    activate(grid)
    grid.scrollTo(index)
    QTest.mouseClick(grid.viewport(), LEFT, keys, grid.visualRect(index).center())
    return settled(window).grid.rows.cell(index)


def rules(window):
    listed = settled(window).rules.list
    return [listed.item(at).text() for at in range(listed.count())]


def choose_rule(window, start):
    listed = window.rules.list
    item = listed.item(next(at for at, text in enumerate(rules(window)) if text.startswith(start)))
    listed.scrollToItem(item)
    QTest.mouseClick(listed.viewport(), LEFT, NO_KEYS, listed.visualItemRect(item).center())
    settled(window)


def choose_value(window, text):
    panel = settled(window).values
    item = panel.list.topLevelItem([each.text for each in panel.values].index(text))
    panel.list.scrollToItem(item)
    QTest.mouseClick(panel.list.viewport(), LEFT, NO_KEYS, panel.list.visualItemRect(item).center())
    settled(window)


def previewed(dialog):
    """The field, and the text before and after, of each change that it lists."""
    until(lambda: dialog.preview)
    items = map(dialog.changes.topLevelItem, range(dialog.changes.topLevelItemCount()))
    return [tuple(map(item.text, (2, 3, 4))) for item in items]


def applying(seen):
    """The answer to a preview, which notes its changes in `seen`."""

    def reply(dialog):
        seen.extend(previewed(dialog))
        push(dialog, "Apply")

    return reply
