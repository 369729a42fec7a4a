import { bankLayoutSchema } from '../formats/zengin/layout.schema.js';
import { section } from './section.schema.js';

export const bankLayoutSection = section({ name: 'bankLayouts', schema: bankLayoutSchema, keyOf: ({ id }) => id });

export const bankSections = [bankLayoutSection];
