/** The problem's text, with its faults marked in place. */
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Annotation, type Line, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  keymap,
  lineNumbers,
  WidgetType,
} from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { element, withExcerpt } from "../dom.js";
import type { Fault } from "../solving/outcome.js";

export interface Editor {
  setText(text: string): void;
  /** An error stops the solve; a remark does not. */
  setFaults(errors: Fault[], remarks: Fault[]): void;
  showLine(line: number): void;
  close(): void;
}

export interface EditorActions {
  typed(text: string): void;
  pointed(offset: number): void;
  solve(): void;
}

const COLORS = HighlightStyle.define([
  { tag: tags.comment, color: "#66707b" },
  { tag: tags.propertyName, color: "#005a8f" },
  { tag: tags.string, color: "#0a6b4d" },
]);

/** Marks a change that a control made, of which the page knows already. */
const fromControl = Annotation.define<boolean>();
const setMessages = StateEffect.define<DecorationSet>();

/** Under its line, since a tooltip is out of reach of a keyboard and of a finger. */
class Message extends WidgetType {
  constructor(readonly diagnostic: Diagnostic) {
    super();
  }

  override eq({ diagnostic }: Message): boolean {
    return diagnostic.message === this.diagnostic.message;
  }

  toDOM(): HTMLElement {
    const { severity, message } = this.diagnostic;
    return element("div", { className: severity === "error" ? "fault" : "warning" }, withExcerpt(message));
  }
}

const messages = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (shown, { effects, changes }) =>
    effects.find((effect) => effect.is(setMessages))?.value ?? shown.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** The one stretch in which two texts differ, so that the cursor and the scroll stay. */
function difference(before: string, after: string): { from: number; to: number; insert: string } {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { from: head, to: before.length - tail, insert: after.slice(head, after.length - tail) };
}

export function createEditor(parent: HTMLElement, doc: string, actions: EditorActions): Editor {
  const solve = (): boolean => {
    actions.solve();
    return true;
  };
  const view = new EditorView({
    parent,
    doc,
    extensions: [
      lineNumbers(),
      history(),
      // Tab is left to the browser, so that the keyboard can leave the editor.
      keymap.of([{ key: "Mod-Enter", run: solve }, ...defaultKeymap, ...historyKeymap]),
      // JSON is close enough to YAML to be coloured as such.
      yaml(),
      syntaxHighlighting(COLORS),
      bracketMatching(),
      messages,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The problem" }),
      EditorView.updateListener.of(({ state, docChanged, selectionSet, transactions }) => {
        if (transactions.some((change) => change.annotation(fromControl))) return;
        if (docChanged) actions.typed(state.doc.toString());
        if (selectionSet) actions.pointed(state.selection.main.head);
      }),
    ],
  });
  const lineAt = (line: number): Line => view.state.doc.line(Math.min(line, view.state.doc.lines));
  const diagnose = (faults: Fault[], severity: Diagnostic["severity"]): Diagnostic[] =>
    faults.flatMap(({ message, line }) => {
      if (line === undefined) return [];
      const { to, text } = lineAt(line);
      return { from: to - text.trimStart().length, to, severity, message };
    });
  return {
    setText(text) {
      const before = view.state.doc.toString();
      if (text !== before)
        view.dispatch({ changes: difference(before, text), annotations: fromControl.of(true) });
    },
    setFaults(errors, remarks) {
      const all = [...diagnose(errors, "error"), ...diagnose(remarks, "warning")];
      if (all.length === 0 && view.state.field(messages).size === 0) return;
      const widgets = all.map((one) =>
        Decoration.widget({ widget: new Message(one), block: true, side: 1 }).range(one.to),
      );
      view.dispatch(setDiagnostics(view.state, all), {
        effects: setMessages.of(Decoration.set(widgets, true)),
      });
    },
    close: () => view.destroy(),
    showLine(line) {
      const anchor = lineAt(line).to;
      view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
      view.focus();
    },
  };
}
