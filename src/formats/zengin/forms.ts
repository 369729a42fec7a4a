import type { BankLayout } from './layout.js';
import type { InputForm, OutputForm } from './model.js';

// Every check loads this file, so each form is loaded only when it is needed.

export async function moreLayouts(): Promise<BankLayout[]> {
  return (await import('./lists/formats.js')).MORE_LAYOUTS;
}

export async function inputForms(): Promise<InputForm[]> {
  const [{ XML_FORM }, { TEXT_FORM }] = await Promise.all([
    import('./zedi/xml-form.js'),
    import('./lists/text-form.js'),
  ]);
  return [XML_FORM, TEXT_FORM];
}

export const OUTPUT_FORMS: Record<string, () => Promise<OutputForm>> = {
  xml: async () => (await import('./zedi/write-pain.js')).PAIN_FORM,
  'bank-csv': async () => (await import('./lists/write-bank-csv.js')).BANK_CSV,
  'shinkin-csv': async () => (await import('./lists/write-bank-csv.js')).SHINKIN_CSV,
};
