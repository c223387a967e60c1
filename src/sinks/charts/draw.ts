import type { TopLevelSpec } from 'vega-lite';

/** A chart as SVG text. Vega is loaded on the first call, and needs no canvas. */
export async function drawSvg(spec: TopLevelSpec): Promise<string> {
  const [{ parse, View }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const view = new View(parse(compile(spec).spec), { renderer: 'none' });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
