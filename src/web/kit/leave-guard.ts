import { useEffect } from 'react';
import type { AroundNavHandler } from 'wouter';
import { confirm } from './confirm.js';
import { t } from './i18n.js';

let unsaved = false;

/** For a move that follows a save or a delete. */
export function allowLeaving(): void {
  unsaved = false;
}

/** While `changed`, leaving the screen asks first. */
export function useLeaveGuard(changed: boolean): void {
  useEffect(() => {
    if (!changed) return;
    const ask = (event: Event): void => event.preventDefault();
    unsaved = true;
    addEventListener('beforeunload', ask);
    return () => {
      unsaved = false;
      removeEventListener('beforeunload', ask);
    };
  }, [changed]);
}

export const askBeforeLeaving: AroundNavHandler = (navigate, to, options) => {
  if (!unsaved) return navigate(to, options);
  void confirm({
    title: t('変更が保存されていません', 'Your changes are not saved'),
    message: t('この画面を離れると、入力した内容は失われます。', 'If you leave this screen, they are lost.'),
    action: t('破棄して移動', 'Discard and leave'),
  }).then((yes) => yes && navigate(to, options));
};
