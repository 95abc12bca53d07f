// Keyboard focus belongs to the control or the panel that the user last touched. A control gives it back
// when its entry is finished, so that the next key is a shortcut again.

const CONTROLS = 'input, select, textarea, button, [role=tab]';
const DIALOGS = 'dialog, [popover][role=dialog]';
/** A pointer that moves less than this many pixels has only been bumped. */
const BUMP = 8;

/** The control that Tab, F6 or a menu's arrows have led to, until it is pressed. */
let reached: EventTarget | null = null;
let isNavigating = false;
/** Whether the pointer has moved since the keyboard last led somewhere. */
let isPointing = true;
let pointer = { x: 0, y: 0 };
/** The text of the field in focus before anything was typed into it. */
let untyped: string | undefined;

type TextControl = HTMLInputElement | HTMLTextAreaElement;

function isTextControl(target: EventTarget | null): target is TextControl {
  if (target instanceof HTMLTextAreaElement) return true;
  return (
    target instanceof HTMLInputElement && !['checkbox', 'color', 'range'].includes(target.type)
  );
}

function isInDialog(target: EventTarget | null): boolean {
  return target instanceof Element && target.closest(DIALOGS) !== null;
}

/** Whether a key press goes into a text or a dialog, and so is no shortcut. */
export function isTyping({ target }: KeyboardEvent): boolean {
  return isTextControl(target) || isInDialog(target);
}

/** Whether a menu or the like is open, which Escape closes before it does anything else. */
export function isPopupOpen(): boolean {
  return document.querySelector('[role=dialog], :popover-open:not([popover=manual])') !== null;
}

/** Whether the control in focus has its own use for a key, which is named as in the keymap. */
export function isForControl({ target, altKey }: KeyboardEvent, key: string): boolean {
  if (isInDialog(target)) return true;
  if (/\bf\d/.test(key)) return false;
  if (key === 'ctrl+c' && !getSelection()?.isCollapsed) return true;
  if (isTextControl(target)) return isForText(target, key, altKey);
  if (target !== reached || key.startsWith('ctrl+') || !(target instanceof Element)) return false;
  if (target.matches('select, [type=range]')) return true;
  return key === 'space' && target.matches(CONTROLS);
}

function isForText({ value, readOnly }: TextControl, key: string, altKey: boolean): boolean {
  if (readOnly) return /^ctrl\+[ac]$/.test(key);
  if (!key.startsWith('ctrl+') || altKey) return true;
  // With no typing to take back, the browser would go on to a field that was left long ago.
  if (key === 'ctrl+z') return untyped !== undefined && value !== untyped;
  if (key === 'ctrl+shift+z' || key === 'ctrl+y') return untyped !== undefined;
  return /\+([acvxb]|\w{2,})$/.test(key);
}

/** Takes the keyboard from the control that has it. A field commits its text on that. */
export function releaseFocus(): void {
  const holder = document.activeElement;
  if (holder instanceof HTMLElement && holder.matches(CONTROLS)) holder.blur();
}

/** Moves the focus as Tab would have. */
export function focusByKeyboard(element: HTMLElement | null | undefined): void {
  startNavigating();
  element?.focus();
  isNavigating = false;
}

/** Whether keys are meant for the place under the pointer, and not for the one in focus. */
export function followsPointer(): boolean {
  return isPointing;
}

function startNavigating(): void {
  isNavigating = true;
  isPointing = false;
  document.body.classList.add('keyboard');
}

function onPointerDown({ target }: PointerEvent): void {
  reached = null;
  isNavigating = false;
  isPointing = true;
  document.body.classList.remove('keyboard');
  // A press whose default is prevented, as on a socket or a canvas, would leave the focus where it was.
  const holder = document.activeElement;
  if (!(holder instanceof HTMLElement) || !(target instanceof Element)) return;
  const staysWithin = holder.closest(DIALOGS) ?? holder;
  if (!staysWithin.contains(target) && !target.closest('[role=listbox]')) holder.blur();
}

function onPointerMove({ clientX: x, clientY: y }: PointerEvent): void {
  isPointing ||= Math.hypot(x - pointer.x, y - pointer.y) > BUMP;
  if (isPointing) pointer = { x, y };
}

function onClick({ target, detail }: MouseEvent): void {
  if (!(target instanceof Element)) return;
  // A panel's tab would take the arrows, Home and End to go to other tabs.
  if (detail && target.closest('[role=tab]') && document.activeElement?.matches('[role=tab]'))
    releaseFocus();
  // A switch keeps Space, to be switched back.
  if (target.closest('button:not([aria-pressed], [aria-expanded])')) reached = null;
}

/** Enter finishes a one-line entry, and Escape any. */
function onKeyDown({ key, target, defaultPrevented, isComposing }: KeyboardEvent): void {
  if (defaultPrevented || isComposing || isInDialog(target)) return;
  const isLine = target instanceof HTMLInputElement && isTextControl(target) && !target.form;
  if ((key === 'Enter' && isLine) || (key === 'Escape' && isTextControl(target))) releaseFocus();
}

/** A list that was opened with the pointer would take the next letter as another choice. */
function onKeyDownInList({ target, key }: KeyboardEvent): void {
  if (!(target instanceof HTMLSelectElement) || target === reached || isInDialog(target)) return;
  if (key.length === 1) target.blur();
}

/** Starts following the user. */
export function watchFocus(): void {
  const before = { capture: true };
  addEventListener('pointerdown', onPointerDown, before);
  addEventListener('pointermove', onPointerMove, before);
  addEventListener('keydown', ({ key }) => key === 'Tab' && startNavigating(), before);
  addEventListener('keydown', onKeyDownInList, before);
  addEventListener('keydown', onKeyDown);
  addEventListener('keyup', () => (isNavigating = false), before);
  addEventListener('focusin', ({ target }) => {
    if (isNavigating) reached = target;
    untyped = undefined;
  });
  addEventListener('beforeinput', (event) => {
    const { target, inputType } = event;
    const isHistory = inputType.startsWith('history');
    if (isHistory && (target !== document.activeElement || untyped === undefined))
      event.preventDefault();
    else if (isTextControl(target)) untyped ??= target.value;
  });
  addEventListener('click', onClick);
  addEventListener('change', ({ target }) => {
    if (target instanceof HTMLSelectElement && target !== reached && !isInDialog(target))
      target.blur();
  });
  addEventListener('submit', ({ target }) => isInDialog(target) || releaseFocus());
}
