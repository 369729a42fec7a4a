import { z } from 'zod';
import { idField, labelField, oneOf, terminalField } from '../formats/fields.schema.js';
import { type Section, section } from './section.schema.js';
import { DIRECTIONS } from './transfer-params.schema.js';

const menuItemSchema = z
  .strictObject({
    label: labelField.min(1),
    direction: oneOf(DIRECTIONS),
    file: idField,
    origin: idField.optional().describe('For deliver. Default: every origin'),
    destination: idField.optional().describe('For collect. Default: AZSYSTEM'),
    note: labelField.optional().describe('Shown below the label'),
  })
  .superRefine((item, context) => {
    const other = item.direction === 'deliver' ? 'destination' : 'origin';
    if (item[other] !== undefined)
      context.addIssue({ code: 'custom', path: [other], message: `does not belong in a ${item.direction} item` });
  });
export type MenuItem = z.infer<typeof menuItemSchema>;

const menuSchema = z
  .strictObject({
    subscriber: idField.optional().describe('For the terminals whose home subscriber this is'),
    terminal: terminalField.optional(),
    title: labelField.optional(),
    items: z.array(menuItemSchema).min(1).max(200),
  })
  .refine(({ subscriber, terminal }) => !subscriber || !terminal, {
    path: ['terminal'],
    message: 'cannot be given together with subscriber',
  });
export type Menu = z.infer<typeof menuSchema>;

/** The catalog transfers that the UI offers to a terminal's operator. */
export const menus = section({
  name: 'menus',
  schema: menuSchema,
  keyOf: ({ subscriber, terminal }) => (terminal ? `WS:${terminal}` : (subscriber ?? '*')),
});

export const menuSections: Section[] = [menus];
