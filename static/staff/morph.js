/** Changing a page in place, so that scroll, focus, selection and typing all survive. */

/** What the reader or another script set, and the server knows nothing of. */
const KEPT = new Set(["open", "src"]);

/**
 * Make `old` look like `fresh`. An image is left as it is, with its new address in `data-next`.
 * @param {Node} old
 * @param {Node} fresh
 */
export function morph(old, fresh) {
  if (!(old instanceof Element && fresh instanceof Element)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  // A table's preview belongs to the file that the reader chose.
  if (old.matches(".table-upload")) return;
  if (old instanceof HTMLInputElement && keepsGuardField(old, fresh)) return;
  for (const { name } of [...old.attributes]) {
    if (!KEPT.has(name) && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) === value) continue;
    if (name === "src") old.setAttribute("data-next", value);
    else if (!KEPT.has(name)) old.setAttribute(name, value);
  }
  morphChildren(old, fresh);
}

/**
 * A new ticket would make a second press count as new, and a form that is being typed in must go on
 * saying what it showed when the typing began.
 * @param {HTMLInputElement} old
 * @param {Element} fresh
 */
function keepsGuardField(old, fresh) {
  if (old.name !== fresh.getAttribute("name")) return false;
  if (old.name !== "form_shown") return old.name === "form_ticket";
  return [...(old.form?.querySelectorAll("input") ?? [])].some(
    (input) => input.type === "text" && input.value !== input.defaultValue,
  );
}

/**
 * Nodes are added and removed but never moved, since a move would drop focus and scroll.
 * @param {Element} old
 * @param {Element} fresh
 */
function morphChildren(old, fresh) {
  let here = old.firstChild;
  for (const wanted of [...fresh.childNodes]) {
    const match = find(here, wanted);
    if (!match) {
      old.insertBefore(wanted, here);
      continue;
    }
    removeRange(here, match);
    here = match.nextSibling;
    morph(match, wanted);
  }
  removeRange(here, null);
}

/**
 * An element with an id is looked for; anything else has to be next in line.
 * @param {ChildNode | null} from
 * @param {Node} wanted
 */
function find(from, wanted) {
  const id = idOf(wanted);
  for (let node = from; node; node = node.nextSibling) {
    if (node.nodeName === wanted.nodeName && idOf(node) === id) return node;
    if (!id && (node instanceof Element || !(wanted instanceof Element))) break;
  }
  return null;
}

/** @param {Node} node */
function idOf(node) {
  return (node instanceof Element && node.getAttribute("id")) || "";
}

/**
 * @param {ChildNode | null} from
 * @param {ChildNode | null} until
 */
function removeRange(from, until) {
  for (let node = from; node && node !== until; ) {
    const next = node.nextSibling;
    node.remove();
    node = next;
  }
}
