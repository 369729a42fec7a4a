import { z } from 'zod';
import { idField, labelField } from '../formats/fields.schema.js';
import type { Section } from './section.schema.js';

export const reportSchema = z.strictObject({ id: idField, name: labelField.optional() });

export const printingSections: Section[] = [];
