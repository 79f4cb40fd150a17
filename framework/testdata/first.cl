void replicate(const Params *p, const Streams *s, Outputs *out) {
    out->a = uniform(s->a);
    out->b = uniform(s->b);
    out->negated = -out->a;
}
