// What a press means, and following a drag, for all panels.

export interface DragHandlers {
  /** Called once the pointer has really moved, with its distance from where it went down. */
  move(event: PointerEvent, dx: number, dy: number): void;
  end?(event: PointerEvent, moved: boolean): void;
  /** With this, Escape ends the drag, and it is called in the place of `end` to take back what was done. */
  cancel?(): void;
  /** Other keys do nothing meanwhile. A shortcut would split the drag's undo step, or change its time. */
  blocksShortcuts?: boolean;
}

/** A press that moves no further than this many pixels is a click. */
export const CLICK_TOLERANCE = 3;

/** Follows a pointer from going down to coming up, wherever it goes. A second finger ends that, and it is then no click. */
export function followDrag(start: PointerEvent, handlers: DragHandlers): void {
  const { move, end, cancel, blocksShortcuts } = handlers;
  const listening = new AbortController();
  const options = { signal: listening.signal };
  let moved = false;
  const finish = (event: PointerEvent): void => {
    listening.abort();
    end?.(event, moved);
  };
  window.addEventListener(
    'pointermove',
    (event) => {
      const dx = event.clientX - start.clientX;
      const dy = event.clientY - start.clientY;
      moved ||= Math.hypot(dx, dy) > CLICK_TOLERANCE;
      if (moved) move(event, dx, dy);
    },
    options,
  );
  const yieldToPinch = ({ isPrimary }: PointerEvent): void => {
    if (isPrimary) return;
    moved = true;
    finish(start);
  };
  window.addEventListener('pointerdown', yieldToPinch, { ...options, capture: true });
  const abandon = (event: KeyboardEvent): void => {
    if (blocksShortcuts) event.preventDefault();
    if (event.key !== 'Escape' || !cancel) return;
    event.preventDefault();
    listening.abort();
    cancel();
  };
  window.addEventListener('keydown', abandon, { ...options, capture: true });
  window.addEventListener('pointerup', finish, options);
  window.addEventListener('pointercancel', finish, options);
}

/** A finger on a node moves that, as the left button does. */
export function startsPan({ button, altKey, pointerType, target }: PointerEvent): boolean {
  if (pointerType === 'touch') return !(target as Element).closest('article');
  return button === 1 || button === 2 || altKey;
}

/** Whether what is picked joins the selection. */
export function isAdding({ shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent): boolean {
  return shiftKey || ctrlKey || metaKey;
}

/** Otherwise Rete would take a press on a control for the start of a drag. */
export function stopsPointerDown(element: HTMLElement): void {
  element.addEventListener('pointerdown', (event) => event.button || event.stopPropagation());
}
