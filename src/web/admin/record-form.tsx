import './form/form.css';
import { Alert, Button, Checkbox, Group, Paper, Stack, Text } from '@mantine/core';
import { Copy, History } from 'lucide-react';
import { type ComponentType, type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import { Link, useLocation } from 'wouter';
import type { Fields, RecordView } from '../../site/record.schema.js';
import { api, ApiError, withQuery } from '../kit/api.js';
import { t } from '../kit/i18n.js';
import { allowLeaving, rescuedWork, useLeaveGuard } from '../kit/leave-guard.js';
import { Page } from '../kit/page.js';
import { useAction } from '../kit/queries.js';
import { DeleteRecord } from './delete-record.js';
import { FormContext } from './form/context.js';
import { FieldRows } from './form/fields.js';
import { placeOf, ProblemList } from './form/problem-list.js';
import { isSame, merge, type Shape, toRecord } from './form/shape.js';
import { listPath, recordPath } from './kinds/all.js';
import type { Kind } from './kinds/kind.js';

/** Drawn below the fields, to try the record out or to help with it. */
export type Trial = ComponentType<{ record: Fields; stored?: RecordView; changed: boolean }>;

interface FormProps {
  kind: Kind;
  shape: Shape;
  /** Absent for a new record. */
  opened?: RecordView;
  start: Fields;
  trial?: Trial;
}

interface Work {
  stored?: RecordView;
  draft: Fields;
  dropSecrets: boolean;
}

export function RecordForm({ kind, shape, opened, start, trial: TrialPanel }: FormProps): ReactNode {
  const [, navigate] = useLocation();
  // Rescued work keeps its own version, so that a change made meanwhile is still noticed.
  const first = (rescuedWork() as Work | undefined) ?? { stored: opened, draft: start, dropSecrets: false };
  const [stored, setStored] = useState(first.stored);
  const [draft, setDraft] = useState(first.draft);
  const [dropSecrets, setDropSecrets] = useState(first.dropSecrets);
  const [clashes, setClashes] = useState<string[]>();
  const notices = useRef<HTMLDivElement>(null);
  const path = `site/sections/${kind.section}`;
  const record = toRecord(shape, draft) as Fields;
  const changed = dropSecrets || !isSame(record, stored?.record ?? start);
  const work = useMemo((): Work => ({ stored, draft, dropSecrets }), [stored, draft, dropSecrets]);
  useLeaveGuard(changed && work);

  const save = useAction(
    async () => {
      setClashes(undefined);
      const saved = await (stored
        ? api.put<RecordView>(`${path}/record`, { key: stored.key, version: stored.version, record, dropSecrets })
        : api.post<RecordView>(path, { record }));
      setStored(saved);
      setDraft(saved.record);
      setDropSecrets(false);
      allowLeaving();
      if (saved.key !== stored?.key) navigate(recordPath(kind, saved.key), { replace: true });
      return saved;
    },
    { done: ({ key }) => t(`${key} を保存しました`, `${key} is saved`), inline: true },
  );
  const catchUp = useAction(async () => {
    const theirs = await api.get<RecordView>(`${path}/record`, { key: stored!.key });
    const result = merge(stored!.record, record, theirs.record);
    setStored(theirs);
    setDraft(result.merged);
    setClashes(result.clashes.map((clash) => placeOf(kind.fields, clash.split('.'))));
    save.reset();
  });
  useEffect(() => void (save.error && notices.current?.focus()), [save.error]);

  const problems = save.error instanceof ApiError ? save.error.problems : [];
  const outdated = save.error instanceof ApiError && save.error.status === 'STALE';
  const small = { variant: 'default', size: 'xs' };
  return (
    <Page
      title={stored ? `${kind.title}: ${stored.key}` : t(`${kind.title}の新規登録`, `${kind.title}: new`)}
      back={{ href: listPath(kind), label: kind.title }}
      actions={
        stored && (
          <>
            <Button
              {...small}
              component={Link}
              href={withQuery('/audit', { target: `${kind.section} ${stored.key}` })}
              leftSection={<History size={14} />}
            >
              {t('変更履歴', 'History')}
            </Button>
            <Button
              {...small}
              component={Link}
              href={withQuery(`${listPath(kind)}/new`, { copy: stored.key })}
              leftSection={<Copy size={14} />}
            >
              {t('複製', 'Copy')}
            </Button>
          </>
        )
      }
    >
      <Stack
        component="form"
        gap="sm"
        onSubmit={(event) => {
          event.preventDefault();
          save.mutate();
        }}
      >
        <div ref={notices} tabIndex={-1} hidden={!save.error && !clashes}>
          {outdated ? (
            <Alert color="orange" title={t('ほかの人が先に変更しました', 'Somebody else has changed this record')}>
              <Text size="sm" mb="xs">
                {t(
                  'まだ保存していません。最新の内容を取り込んでから、もう一度保存してください。あなたの入力は残ります。',
                  'Nothing was saved. Take in their changes, and save again. Yours are kept.',
                )}
              </Text>
              <Button size="xs" loading={catchUp.isPending} onClick={() => catchUp.mutate()}>
                {t('最新の内容を取り込む', 'Take in their changes')}
              </Button>
            </Alert>
          ) : (
            <ProblemList error={save.error} texts={kind.fields} />
          )}
          {clashes && (
            <Alert
              color={clashes.length > 0 ? 'orange' : 'blue'}
              title={t('取り込みました。確認して保存してください', 'Their changes are in. Check the record, and save')}
            >
              {clashes.length > 0 &&
                t(
                  `両方が変更した項目は、相手の値になっています: ${clashes.join('、')}`,
                  `Where both changed a field, it now has their value: ${clashes.join(', ')}`,
                )}
            </Alert>
          )}
        </div>
        <FormContext
          value={{ texts: kind.fields, record, problems, isNew: !stored, hasSecrets: stored?.hasSecrets === true }}
        >
          <FieldRows shape={shape} path={[]} value={draft} onChange={(next) => setDraft(next as Fields)} />
        </FormContext>
        {TrialPanel && <TrialPanel record={record} stored={stored} changed={changed} />}
        <Paper withBorder p="xs" px="md" className="form-bar">
          <Group gap="sm">
            <Button type="submit" loading={save.isPending}>
              {t('保存', 'Save')}
            </Button>
            <Button variant="default" component={Link} href={listPath(kind)}>
              {t('一覧に戻る', 'Back to the list')}
            </Button>
            {kind.dropsSecrets && stored?.hasSecrets && (
              <Checkbox
                size="xs"
                label={t('保存済みの鍵とパスワードを消す', 'Remove the stored secrets')}
                checked={dropSecrets}
                onChange={(event) => setDropSecrets(event.currentTarget.checked)}
              />
            )}
            <Text size="xs" c="dimmed" mr="auto">
              {changed && t('未保存の変更があります', 'There are unsaved changes')}
            </Text>
            {stored && <DeleteRecord kind={kind} stored={stored} />}
          </Group>
        </Paper>
      </Stack>
    </Page>
  );
}
