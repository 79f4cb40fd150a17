void replicate(const Params *p, const Streams *s, Outputs *out) {
    scalar sum = 0;
    for (int i = 0; i < p->weights_length; i++) sum += p->weights[i];
    out->draw = sum * uniform(s->a);
    out->seen[0] = sum * p->scale;
    out->seen[1] = p->weights_length;
    out->seen[2] = p->counts[0];
    out->seen[3] = p->costs[(p->costs_rows - 1) * p->costs_columns];
    out->seen[4] = p->costs_rows;
}
