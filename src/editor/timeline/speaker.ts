// Plays the scene's audio items in step with the playhead.

import { playedAt, type Clip } from '../../media/audio/clip.ts';
import { panOf } from '../../media/audio/mix.ts';
import type { Sound } from '../../media/audio/wav.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { cached } from '../../core/arrays.ts';
import { voicesOf } from '../../scene/soundtrack.ts';

/** How far the sound may be from the playhead before it is started again, in seconds. */
const DRIFT = 0.06;
/** The seconds that are heard for each step of a scrub. */
const GRAIN = 0.09;
/** The time constant of a change in volume, which would click if it were sudden. */
const FADE = 0.008;

interface Playing {
  readonly clip: Clip;
  readonly source: AudioBufferSourceNode;
  readonly volume: GainNode;
}

/** One for the page, made when there is first something to hear. */
let shared: AudioContext | undefined;

export const voicesIn = cached(voicesOf);

const bufferOf = cached(({ channels, rate, speakers }: Sound): AudioBuffer => {
  const buffer = new AudioBuffer({
    numberOfChannels: 2,
    length: channels[0].length,
    sampleRate: Math.min(Math.max(rate, 8000), 96_000),
  });
  for (const side of [0, 1]) {
    const mixed = buffer.getChannelData(side);
    channels.forEach((samples, channel) => {
      const share = panOf(channel, channels.length, speakers)[side];
      for (let at = 0; share && at < mixed.length; at++) mixed[at] += share * samples[at];
    });
  }
  return buffer;
});

const isPlacedAlike = (a: Clip, b: Clip): boolean =>
  (['sound', 'start', 'first', 'last', 'pitch', 'loop'] as const).every(
    (field) => a[field] === b[field],
  );

export class Speaker {
  private readonly playing = new Map<string, Playing>();
  /** The scene's time, less the audio clock's. */
  private lead?: number;

  /** On each frame of playback. */
  follow(evaluator: Evaluator, time: number): void {
    const clips = new Map(voicesIn(evaluator).map((voice) => [voice.id, voice.clip()]));
    const context = clips.size ? this.runningContext() : undefined;
    if (!context) return this.stop();
    const lead = time - context.currentTime;
    if (this.lead === undefined || Math.abs(lead - this.lead) > DRIFT) {
      this.stop();
      this.lead = lead;
    }
    for (const [id, { clip, source }] of this.playing) {
      const now = clips.get(id);
      if (now && isPlacedAlike(now, clip)) continue;
      source.stop();
      this.playing.delete(id);
    }
    for (const [id, clip] of clips) {
      if (!clip) continue;
      if (!this.playing.has(id)) this.start(context, id, clip, time + (context.outputLatency || 0));
      this.playing.get(id)?.volume.gain.setTargetAtTime(clip.gain, context.currentTime, FADE);
    }
  }

  /** Plays a short grain of the sound at a time. */
  scrub(evaluator: Evaluator, time: number): void {
    this.stop();
    for (const voice of voicesIn(evaluator)) {
      const clip = voice.clip();
      const context = this.runningContext();
      if (!clip || !context) continue;
      this.start(context, voice.id, clip, time);
      const started = this.playing.get(voice.id);
      started?.volume.gain.setTargetAtTime(0, context.currentTime + GRAIN, FADE);
      started?.source.stop(context.currentTime + GRAIN + 5 * FADE);
    }
  }

  stop(): void {
    for (const { source, volume } of this.playing.values()) {
      volume.gain.setTargetAtTime(0, source.context.currentTime, FADE / 2);
      source.stop(source.context.currentTime + 3 * FADE);
    }
    this.playing.clear();
    this.lead = undefined;
  }

  /** A browser allows sound only once the user has touched the page. */
  private runningContext(): AudioContext | undefined {
    if (navigator.userActivation?.hasBeenActive === false) return undefined;
    shared ??= new AudioContext();
    if (shared.state === 'running') return shared;
    void shared.resume();
    return undefined;
  }

  private start(context: AudioContext, id: string, clip: Clip, time: number): void {
    const { sound, first, last, pitch, loop } = clip;
    const played = Math.max(0, playedAt(clip, time));
    if (last === first || (!loop && played >= last - first)) return;
    const buffer = bufferOf(sound);
    const seconds = (samples: number): number => samples / buffer.sampleRate;
    const source = new AudioBufferSourceNode(context, {
      buffer,
      loop,
      loopStart: seconds(first),
      loopEnd: seconds(last),
      playbackRate: (pitch * sound.rate) / buffer.sampleRate,
    });
    const volume = new GainNode(context, { gain: 0 });
    volume.gain.setTargetAtTime(clip.gain, context.currentTime, FADE / 2);
    source.connect(volume).connect(context.destination);
    const offset = first + (played % (last - first));
    source.start(
      context.currentTime + Math.max(0, clip.start - time),
      seconds(offset),
      loop ? undefined : seconds(last - offset),
    );
    this.playing.set(id, { clip, source, volume });
  }
}
