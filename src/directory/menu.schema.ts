import type { Section } from './section.schema.js';

export const menuSections: Section[] = [];
