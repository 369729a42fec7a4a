import { Checkbox, Group, NumberInput, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Attributes } from '../../console/attributes.schema.js';
import { api } from '../kit/api.js';
import { t } from '../kit/i18n.js';
import { useUser } from '../kit/session.js';
import { ActionDialog } from './dialog.js';

type Count = 'keepDays' | 'expiryDays' | 'copies' | 'pageCopies';
/** A number's field holds `''` while it is empty. */
type Typed = Partial<Omit<Attributes, Count> & Record<Count, number | string>>;

/** Only what was touched is sent, so another person's change of another field stays. */
export function AttributesDialog({
  id,
  attributes,
  onClose,
}: {
  id: string;
  attributes: Attributes;
  onClose: () => void;
}): ReactNode {
  const admin = useUser().role === 'admin';
  const [typed, setTyped] = useState<Typed>({});
  const shown = { ...attributes, ...typed };
  const type = (change: Typed): void => setTyped({ ...typed, ...change });
  const count = (name: Count, label: string, description: string, disabled = false): ReactNode => (
    <NumberInput
      {...{ label, description, disabled }}
      hideControls
      allowDecimal={false}
      allowNegative={false}
      allowLeadingZeros={false}
      value={shown[name]}
      onChange={(value) => type({ [name]: value === '' ? '' : Number(value) })}
    />
  );
  return (
    <ActionDialog
      title={t('明細の属性', "The entry's attributes")}
      action={t('変更する', 'Change')}
      done={t('変更しました', 'It is changed')}
      ready={Object.keys(typed).length > 0 && !Object.values({ ...typed, comment: undefined }).includes('')}
      work={() => api.post(`entries/${id}/attributes`, typed)}
      onClose={onClose}
    >
      <TextInput
        data-autofocus
        maxLength={200}
        label={t('コメント', 'Comment')}
        description={t('明細の一覧に表示されます。', 'Shown in the lists of entries.')}
        value={shown.comment}
        onChange={(event) => type({ comment: event.currentTarget.value })}
      />
      {attributes.paperType !== undefined && (
        <Group grow align="flex-end">
          <TextInput
            maxLength={2}
            label={t('用紙', 'Paper')}
            description={t('英数字 1〜2 文字', 'As LTYPE')}
            value={shown.paperType}
            onChange={(event) => type({ paperType: event.currentTarget.value })}
          />
          {count('copies', t('部数', 'Copies'), t('全体を繰り返す', 'Of the report'))}
          {count('pageCopies', t('頁コピー数', 'Page copies'), t('各頁を繰り返す', 'Of each page'))}
        </Group>
      )}
      <Checkbox
        label={t('出力後も保存する', 'Keep it after its output')}
        description={t(
          '外すと、出力後は次の格納で抹消されることがあり、抹消と同時にデータも失われます。',
          'If not, the next store may erase it once it is done, and its data goes when it is erased.',
        )}
        checked={shown.reuse}
        onChange={() => type({ reuse: !shown.reuse })}
      />
      <Group grow align="flex-end">
        {count(
          'keepDays',
          t('出力済保存日数', 'Keep-days'),
          t('出力後この日数は消去しません。管理者のみ。', 'Not purged so long after its output. For admins.'),
          !admin,
        )}
        {count(
          'expiryDays',
          t('消去期限 (日)', 'Expiry in days'),
          t('過ぎると未出力でも消去します。0 は無期限。', 'Then purged even if pending. 0 is never.'),
          !admin,
        )}
      </Group>
    </ActionDialog>
  );
}
