#!/usr/bin/env node
import { main } from '../main.js';

void main(['list', ...process.argv.slice(2)]);
