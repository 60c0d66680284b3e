"""A second step for an order that cannot be taken back."""

import asyncio
from collections.abc import Callable
from html import escape
from weakref import WeakSet

import viser

_asked: WeakSet[viser.GuiApi] = WeakSet()  # the visitors with a question open


def ask(event: viser.GuiEvent, title: str, text: str, label: str, act: Callable[[], None]) -> None:
    """Ask whoever clicked. The question opens far from the button, so a double click cannot answer it.

    Call it from a coroutine: viser runs those one at a time.
    """
    if event.client is None or (gui := event.client.gui) in _asked:
        return
    _asked.add(gui)
    with gui.add_modal(title) as question:
        gui.add_html(f'<p class="question">{escape(text)}</p>')
        cancel = gui.add_button("Cancel", color="gray")  # first, so that Enter chooses it
        confirm = gui.add_button(label, color="red")

    async def answer(chosen: viser.GuiEvent) -> None:
        if gui in _asked:
            _asked.discard(gui)
            question.close()
            if chosen.target is confirm:
                await asyncio.to_thread(act)

    cancel.on_click(answer)
    confirm.on_click(answer)
