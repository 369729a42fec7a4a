import { Button, Group, Input, Paper, Stack, Switch, Text, Title } from '@mantine/core';
import { ChevronDown, ChevronUp } from 'lucide-react';
import { lazy, type ReactNode, useState } from 'react';
import type { Fields } from '../../../site/record.schema.js';
import { t } from '../../kit/i18n.js';
import { idOf, type InputProps, type Path, textPath, useForm, useProblem } from './context.js';
import type { Field } from './field.js';
import { AddButton, ChoiceList, ItemButtons, listOf, MapInput, TupleInput, ValueList } from './list-inputs.js';
import { type Shape, shapeFor } from './shape.js';
import { ValueInput } from './value-input.js';

const YamlInput = lazy(() => import('./yaml-input.js'));

const variantsOf = (shape: Shape): Shape[] => (shape.items ? (shape.items.anyOf ?? [shape.items]) : []);
const isGroup = ({ shape, texts }: InputProps): boolean =>
  !texts.yaml && [shape, ...variantsOf(shape)].some((part) => part.properties);

function severalValues(props: InputProps, record: Fields): ReactNode {
  const { shape, texts } = props;
  if (texts.yaml) return undefined;
  if (shape.prefixItems) return <TupleInput {...props} />;
  if (shape.type === 'object') return <MapInput {...props} />;
  if (!shape.items) return undefined;
  const choices = shape.items.enum?.map(String) ?? texts.choicesFor?.(record);
  return choices ? <ChoiceList {...props} choices={choices} /> : <ValueList {...props} />;
}

/** The label, the input, and the help with the field's name in the site file. */
function Row(props: InputProps): ReactNode {
  const { path, texts, required } = props;
  const id = idOf(path);
  const problem = useProblem(path);
  const several = severalValues(props, useForm().record);
  return (
    <div className="field-row">
      <div>
        <label id={`${id}-label`} htmlFor={several ? undefined : id}>
          {texts.label}
        </label>
        {required && <span className="field-required">{t('必須', 'required')}</span>}
      </div>
      {several ? (
        <div role="group" aria-labelledby={`${id}-label`} aria-describedby={`${id}-help`}>
          {several}
          {problem && <Input.Error>{problem}</Input.Error>}
        </div>
      ) : texts.yaml ? (
        <YamlInput {...props} />
      ) : (
        <ValueInput {...props} />
      )}
      <p id={`${id}-help`}>
        {texts.help} <code>{path.at(-1)}</code>
      </p>
    </div>
  );
}

function GroupList({ shape, path, texts, value, onChange }: InputProps): ReactNode {
  const { texts: all } = useForm();
  const items = listOf(value);
  const variants = variantsOf(shape);
  const nameOf = (variant: Shape): string =>
    variant.properties ? all[textPath([...path, variant.required![0]!])]!.label : t('コマンド', 'Command');
  return (
    <Stack gap="xs" mt="xs">
      {items.map((item, at) => {
        const name = `${texts.label} ${at + 1}`;
        const variant = shapeFor(shape.items as Shape, item);
        const part = {
          shape: variant,
          path: [...path, at],
          value: item,
          onChange: (next: unknown) => onChange(items.with(at, next ?? '')),
        };
        return (
          <div key={at} className="field-item" role="group" aria-label={name}>
            <b>{at + 1}</b>
            {variant.properties ? <FieldRows {...part} /> : <ValueInput {...part} texts={texts} label={name} />}
            <ItemButtons value={value} onChange={onChange} at={at} name={name} />
          </div>
        );
      })}
      <Group gap="xs">
        {variants.map((variant, at) => {
          const name = variants.length > 1 ? nameOf(variant) : texts.label;
          return (
            <AddButton key={at} onClick={() => onChange([...items, variant.properties ? {} : ''])}>
              {t(`${name}を追加`, `Add: ${name}`)}
            </AddButton>
          );
        })}
      </Group>
    </Stack>
  );
}

/** A field that has fields of its own, or a list of such. */
function FieldGroup(props: InputProps): ReactNode {
  const { shape, path, texts, value, onChange, required } = props;
  const problem = useProblem(path);
  const [putAside, setPutAside] = useState<unknown>({});
  const toggle = (on: boolean): void => {
    if (!on) setPutAside(value);
    onChange(on ? putAside : undefined);
  };
  return (
    <Paper withBorder p="md" component="section" aria-label={texts.label}>
      <Group gap="sm">
        <Title order={2}>{texts.label}</Title>
        {shape.properties && !required && !texts.fixed && (
          <Switch
            size="xs"
            aria-label={texts.label}
            checked={value !== undefined}
            onChange={(event) => toggle(event.currentTarget.checked)}
          />
        )}
      </Group>
      <Text size="xs" c="dimmed" my={4}>
        {texts.help}
      </Text>
      {problem && <Input.Error>{problem}</Input.Error>}
      {shape.properties ? (value !== undefined || required) && <FieldRows {...props} /> : <GroupList {...props} />}
    </Paper>
  );
}

type RowsProps = Pick<InputProps, 'shape' | 'path' | 'value' | 'onChange'>;

/** Every property of the schema, in the order of the texts. One without texts is still drawn, under its name. */
export function FieldRows({ shape, path, value, onChange }: RowsProps): ReactNode {
  const { texts: all, record, problems } = useForm();
  const fields = (value ?? {}) as Fields;
  const [unfolded, setUnfolded] = useState(false);
  // A field does not vanish under the hand that has just emptied it.
  const [touched, setTouched] = useState<string>();
  const order = Object.keys(all);
  const placeOf = (at: Path): number => order.indexOf(textPath(at)) >>> 0;
  const inputs = Object.entries(shape.properties!)
    .map(([name, part]) => {
      const at = [...path, name];
      const texts: Field = all[textPath(at)] ?? { label: name, help: part.description ?? '' };
      const change = (next: unknown): void => {
        setTouched(name);
        onChange({ ...fields, [name]: next });
      };
      const needed =
        fields[name] !== undefined || touched === name || problems.some((problem) => idOf(problem.path) === idOf(at));
      const input = {
        shape: part,
        path: at,
        texts,
        value: fields[name],
        onChange: change,
        required: shape.required?.includes(name),
      };
      return {
        name,
        input,
        applies: needed || !texts.when || texts.when(fields, record),
        folds: texts.advanced && !needed,
      };
    })
    .filter(({ applies }) => applies)
    .sort((a, b) => placeOf(a.input.path) - placeOf(b.input.path));
  const rows = inputs.filter(({ input }) => !isGroup(input));
  const folded = rows.filter((row) => row.folds).length;
  const plain = (
    <div>
      {rows.map(({ name, input, folds }) => (unfolded || !folds) && <Row key={name} {...input} />)}
      {folded > 0 && (
        <Button
          variant="subtle"
          size="compact-xs"
          mt={6}
          leftSection={unfolded ? <ChevronUp size={14} /> : <ChevronDown size={14} />}
          aria-expanded={unfolded}
          onClick={() => setUnfolded(!unfolded)}
        >
          {t(`詳細設定（${folded} 項目）`, `More settings (${folded})`)}
        </Button>
      )}
    </div>
  );
  return (
    <Stack gap="sm">
      {path.length > 0 ? (
        plain
      ) : (
        <Paper withBorder px="md" py="sm">
          {plain}
        </Paper>
      )}
      {inputs.map(({ name, input }) => isGroup(input) && <FieldGroup key={name} {...input} />)}
    </Stack>
  );
}
