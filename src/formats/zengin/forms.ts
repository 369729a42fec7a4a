import type { BankLayout } from './layout.js';
import type { InputForm, OutputForm } from './model.js';

// Every check loads this file, so each form is loaded only when it is needed.

export async function moreLayouts(): Promise<BankLayout[]> {
  return Promise.resolve([]);
}

export async function inputForms(): Promise<InputForm[]> {
  return Promise.resolve([]);
}

export const OUTPUT_FORMS: Record<string, () => Promise<OutputForm>> = {};
