import { useEffect } from 'react';
import type { AroundNavHandler } from 'wouter';
import { confirm } from './confirm.js';
import { t } from './i18n.js';

interface Unsaved {
  url: string;
  work: unknown;
}

let unsaved: Unsaved | undefined;
/** What was unsaved when a session ended. It may hold secrets, so it stays in this page's memory. */
let rescued: (Unsaved & { user: string }) | undefined;

const here = (): string => location.pathname + location.search;

/** For a move that follows a save or a delete. */
export function allowLeaving(): void {
  unsaved = undefined;
}

/** While there is unsaved `work`, leaving the screen asks first. */
export function useLeaveGuard(work: unknown): void {
  useEffect(() => {
    if (!work) return;
    unsaved = { url: here(), work };
    rescued = undefined;
    return allowLeaving;
  }, [work]);
}

/** Only the user who typed it gets the work back. */
export function noteUserChange(before: string | undefined, now: string | undefined): void {
  if (before !== undefined && unsaved) rescued = { ...unsaved, user: before };
  if (now !== undefined && now !== rescued?.user) rescued = undefined;
}

/** The work that this screen had when the session ended. */
export const rescuedWork = (): unknown => (rescued?.url === here() ? rescued.work : undefined);

export async function mayLeave(): Promise<boolean> {
  const question = {
    title: t('変更が保存されていません', 'Your changes are not saved'),
    message: t('この画面を離れると、入力した内容は失われます。', 'If you leave this screen, they are lost.'),
    action: t('破棄して移動', 'Discard and leave'),
  };
  return !unsaved || confirm(question);
}

export const askBeforeLeaving: AroundNavHandler = (navigate, to, options) => {
  if (!unsaved) return navigate(to, options);
  void mayLeave().then((yes) => yes && navigate(to, options));
};

/** Guards the browser's own buttons. Call it before the router starts, so that it hears of a move first. */
export function guardHistory(): void {
  addEventListener('beforeunload', (event) => {
    if (unsaved ?? rescued) event.preventDefault();
  });
  addEventListener('popstate', (event) => {
    if (!unsaved || unsaved.url === here()) return;
    // Back and Forward cannot be refused. The form is put back on top of their target, one step away from it.
    event.stopImmediatePropagation();
    history.pushState(null, '', unsaved.url);
    void mayLeave().then((yes) => {
      if (!yes) return;
      allowLeaving();
      history.back();
    });
  });
}
