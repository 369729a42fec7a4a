import { asaReader } from '../../formats/report/readers/asa.js';
import { ssfReader } from '../../formats/report/readers/ssf.js';
import { textReader } from '../../formats/report/readers/text.js';
import type { ReportCodes } from '../../formats/report/report.schema.js';
import type { ReaderPlugin, RendererPlugin } from './api.js';

export const READERS = new Map<string, (codes?: ReportCodes) => ReaderPlugin>([
  ['ssf', (codes) => ({ apiVersion: 1, kind: 'reader', prepare: () => ssfReader(codes) })],
  ['asa', () => ({ apiVersion: 1, kind: 'reader', prepare: () => asaReader })],
  ['text', () => ({ apiVersion: 1, kind: 'reader', prepare: () => textReader })],
]);

const renderer = (prepare: RendererPlugin['prepare']): RendererPlugin => ({ apiVersion: 1, kind: 'renderer', prepare });

export const RENDERERS = new Map<string, RendererPlugin>([
  ['escp', renderer(async () => (await import('../../formats/report/renderers/escp.js')).escpRenderer)],
  ['pr201', renderer(async () => (await import('../../formats/report/renderers/pr201.js')).pr201Renderer)],
  ['npdl', renderer(async () => (await import('../../formats/report/renderers/pr201.js')).npdlRenderer)],
  ['text', renderer(async () => (await import('../../formats/report/renderers/text.js')).textRenderer)],
  ['html', renderer(async () => (await import('../../formats/report/renderers/html.js')).htmlRenderer)],
  ['pdf', renderer(async () => (await import('../../formats/report/renderers/pdf.js')).pdfRenderer)],
]);
