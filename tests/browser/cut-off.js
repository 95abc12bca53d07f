// Finds what a user cannot read or reach, because it does not fit.

/** Runs in the page. Gives a line for each caption or control that is cut, other than by scrolling down a list. */
export function findCutOff() {
  const SLACK = 1.5;
  const found = new Set();
  const measure = document.createElement('canvas').getContext('2d');
  const nameOf = (element) =>
    (element.ariaLabel || element.textContent || element.title || element.tagName)
      .trim()
      .slice(0, 50);
  const isOnTop = (element) => element.matches('dialog, :popover-open');

  function isCutByAncestor(element) {
    const box = element.getBoundingClientRect();
    let scrollsDown = false;
    for (let at = element; !isOnTop(at) && at.parentElement;) {
      at = at.parentElement;
      const { overflowX, overflowY } = getComputedStyle(at);
      const frame = at.getBoundingClientRect();
      const isBeside = box.left < frame.left - SLACK || box.right > frame.right + SLACK;
      if (overflowX !== 'visible' && isBeside) return true;
      scrollsDown ||= /auto|scroll/.test(overflowY);
      const isBelow = box.top < frame.top - SLACK || box.bottom > frame.bottom + SLACK;
      if (overflowY !== 'visible' && !scrollsDown && isBelow) return true;
    }
    const isBelow = !scrollsDown && box.bottom > innerHeight + SLACK;
    return box.left < -SLACK || box.right > innerWidth + SLACK || isBelow;
  }

  function isTextCut(element) {
    const style = getComputedStyle(element);
    if (!element.matches('input, select'))
      return element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 1;
    if (element.matches('[type=checkbox], [type=range], [type=color], [readonly]')) return false;
    const isSelect = element.matches('select');
    const text = isSelect ? element.selectedOptions[0]?.text : element.value || element.placeholder;
    const padding = parseFloat(style.paddingLeft) + parseFloat(style.paddingRight);
    const arrow = isSelect && style.appearance !== 'none' ? 16 : 0;
    measure.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    return measure.measureText(text ?? '').width > element.clientWidth - padding - arrow + SLACK;
  }

  /** Menus, dialogs and notices lie over the panels by design. */
  function isCovered(element) {
    const { x, y, width, height } = element.getBoundingClientRect();
    const top = document.elementFromPoint(x + width / 2, y + height / 2);
    const isBar = element.closest('.tools') && !document.querySelector('dialog, :popover-open');
    return isBar && !element.contains(top) && !top?.closest('.notices');
  }

  for (const element of document.body.querySelectorAll('*')) {
    const hasText = [...element.childNodes].some((node) => node.nodeType === 3 && node.data.trim());
    if (!hasText && !element.matches('button, input, select')) continue;
    // Cards and the rows of tables are panned, and what lies above the page is for screen readers.
    if (element.closest('article, .scroller, option, svg')) continue;
    const { bottom, width } = element.getBoundingClientRect();
    if (!element.checkVisibility({ visibilityProperty: true }) || bottom < 0 || width <= 1)
      continue;
    if (isCutByAncestor(element)) found.add(`outside: ${nameOf(element)}`);
    else if (isCovered(element)) found.add(`covered: ${nameOf(element)}`);
    else if (isTextCut(element)) found.add(`too narrow: ${nameOf(element)}`);
  }
  return [...found];
}
