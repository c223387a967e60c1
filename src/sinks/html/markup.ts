import { oneLine } from '../../model/wording.js';

/** Text that is already HTML. Anything else put into a template is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template whose own indentation is dropped. It is not named `html`, which formatters rewrite. */
export function markup(literals: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(
    literals
      .map((literal, index) => literal.replace(/\n\s*/g, '\n') + textOf(values[index]))
      .join(''),
  );
}

function textOf(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(textOf).join('');
  return oneLine(String(content)).replace(/[&<>"']/g, (sign) => `&#${String(sign.charCodeAt(0))};`);
}

/** JSON that cannot end the script element that holds it. */
export function inlineJson(value: unknown): Markup {
  return new Markup(JSON.stringify(value).replaceAll('<', '\\u003c'));
}
