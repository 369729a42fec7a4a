export type { Framing, Shape } from './formats/records/shape.js';
export type { Code, TextCode } from './formats/text/codes.js';
export type { Convert, Plugin, PluginContext, PluginInput, PluginOutput, PluginSettings } from './plugins/api.js';
