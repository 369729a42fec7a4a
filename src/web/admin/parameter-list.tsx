import { SimpleGrid, Text } from '@mantine/core';
import { t } from '../kit/i18n.js';
import { Panel } from '../kit/page.js';
import { parameterHelp } from './parameter-words.js';
import type { Trial } from './record-form.js';

export const ParameterList: Trial = ({ record }) => (
  <Panel title={t('使えるパラメーター', 'The parameters')}>
    <Text size="xs" c="dimmed" mb="xs">
      {t(
        '空白で区切って並べます。OPT は OPT=(BIN,RTMIN=30) のように 1 つにまとめます。',
        'Separate them with spaces. Options go into one list: OPT=(BIN,RTMIN=30).',
      )}
    </Text>
    <SimpleGrid component="dl" cols={{ base: 1, lg: 2 }} verticalSpacing={3} fz="xs" m={0}>
      {parameterHelp(record.direction === 'collect' ? 'collect' : 'deliver').map(({ syntax, help }) => (
        <div key={syntax} className="parameter">
          <dt className="mono">{syntax}</dt>
          <dd>{help}</dd>
        </div>
      ))}
    </SimpleGrid>
  </Panel>
);
