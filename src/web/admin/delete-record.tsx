import { Anchor, Button, List, Modal, Text } from '@mantine/core';
import { Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import type { RecordView, Use } from '../../site/record.schema.js';
import { api } from '../kit/api.js';
import { confirm } from '../kit/confirm.js';
import { t } from '../kit/i18n.js';
import { allowLeaving } from '../kit/leave-guard.js';
import { notifyDone, notifyFailure, queryClient } from '../kit/queries.js';
import { KINDS, listPath, recordPath } from './kinds/all.js';
import type { Kind } from './kinds/kind.js';

const SHOWN = 15;
const OTHERS: Record<string, string> = {
  entries: t('明細', 'Entry'),
  requests: t('転送要求', 'Request'),
  tokens: t('トークン', 'Token'),
};

function UseLink({ section, key }: Use): ReactNode {
  const kind = Object.values(KINDS).find((other) => other.section === section);
  const href = kind
    ? recordPath(kind, key)
    : section === 'tokens'
      ? '/tokens'
      : `/${section}/${encodeURIComponent(key)}`;
  return (
    <List.Item key={`${section} ${key}`}>
      {kind?.title ?? OTHERS[section]}:{' '}
      <Anchor component={Link} href={href} size="sm" underline="always">
        {key}
      </Anchor>
    </List.Item>
  );
}

/** Asks first, or shows what still uses the record. */
export function DeleteRecord({ kind, stored: { key, version } }: { kind: Kind; stored: RecordView }): ReactNode {
  const [, navigate] = useLocation();
  const [uses, setUses] = useState<Use[]>([]);
  const path = `site/sections/${kind.section}`;
  const remove = async (): Promise<void> => {
    const found = await api.get<Use[]>(`${path}/uses`, { key });
    if (found.length > 0) return setUses(found);
    const question = {
      title: t(`${key} を削除しますか`, `Delete ${key}?`),
      message: t('削除すると元に戻せません。', 'This cannot be undone.'),
      action: t('削除する', 'Delete'),
    };
    if (!(await confirm(question))) return;
    await api.delete(`${path}/record`, { key, version });
    notifyDone(t(`${key} を削除しました`, `${key} is deleted`));
    queryClient.removeQueries({ queryKey: ['list'] });
    allowLeaving();
    navigate(listPath(kind));
  };
  return (
    <>
      <Button
        variant="subtle"
        color="red"
        leftSection={<Trash2 size={16} />}
        onClick={() => void remove().catch(notifyFailure)}
      >
        {t('削除', 'Delete')}
      </Button>
      <Modal
        opened={uses.length > 0}
        onClose={() => setUses([])}
        title={t(`${key} は使用中のため削除できません`, `${key} is in use, and cannot be deleted`)}
      >
        <Text size="sm" mb="xs">
          {t('先に、次のものを変更するか削除してください。', 'Change or remove these first.')}
        </Text>
        <List size="sm">
          {uses.slice(0, SHOWN).map(UseLink)}
          {uses.length > SHOWN && (
            <List.Item>{t(`ほか ${uses.length - SHOWN} 件`, `and ${uses.length - SHOWN} more`)}</List.Item>
          )}
        </List>
      </Modal>
    </>
  );
}
