import type { Section } from '../directory/section.schema.js';

export const automationSections: Section[] = [];
