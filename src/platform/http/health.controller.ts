import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Answers } from './route.js';

@ApiTags('host')
@Controller('healthz')
export class HealthController {
  @Get()
  @Answers('public', 'Answers while the host runs. Needs no token.')
  health(): { status: 'ok' } {
    return { status: 'ok' };
  }
}
