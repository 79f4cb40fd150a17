// The days of an (s, S) inventory. Goods are counted in the loop, and turned into money once.
#define LONGEST_STINT 128

#if DEMAND_IS_TRUNCATED_NORMAL
#include "tirage/truncated_normal.cl"
typedef real amount;
#define amount_below(a, b) to_mask(a < b)
#define choose_amount choose
#else
#if TOO_MANY_TABLES
#include "tirage/poisson.cl"
#elif !DEMAND_IS_UNIFORM
#include "tirage/poisson_table.cl"
#endif
typedef integer amount;
#define amount_below integer_below
#define choose_amount choose_integer
#endif

void replicate(const Params *p, const Streams *s, Outputs *out) {
    amount full = p->order_up_to, stock = full, reorder_point = p->reorder_point;
    integer orders = 0;
    real all_demanded = 0, all_lost = 0, all_held = 0, all_served = 0;
    for (int first = 0; first < p->days; first += p->stint) {
        int days = min(p->days - first, p->stint);
        amount demanded = 0, lost = 0, held = 0, served = 0;
#if DEMAND_IS_TRUNCATED_NORMAL
        real demands[LONGEST_STINT];
        bool ahead = s->demand != s->order; // the layout single has one stream for both
        if (ahead) draw_truncated_normals_table(s->demand, p->law, demands, days);
#endif
        for (int day = 0; day < days; day++) {
#if DEMAND_IS_UNIFORM
            amount demand = uniform_integer(s->demand, 0, p->max_demand);
#elif DEMAND_IS_POISSON
            amount demand = draw_poisson_table(s->demand, p->law);
#elif TOO_MANY_TABLES
            amount demand = draw_poisson(s->demand, p->means[first + day]);
#elif DEMAND_IS_GAMMA_POISSON
            amount demand = draw_poisson_table(s->demand, table_at(p->laws, first + day));
#else
            amount demand = ahead ? demands[day] : draw_truncated_normal_table(s->demand, p->law);
#endif
            amount balance = stock - demand, left = balance > 0 ? balance : (amount)0;
            demanded += demand, lost += left - balance, held += left, served += demand < stock ? demand : stock;
            mask low = amount_below(left, reorder_point);
#if DEMAND_IS_UNIFORM
            mask arrives = chance_if(s->order, low, p->arrival_prob);
#else
            mask arrives = mask_and(low, chance(s->order, p->arrival_prob));
#endif
            orders += one_if(arrives);
            stock = choose_amount(arrives, full, left);
        }
        all_demanded += to_real(demanded), all_lost += to_real(lost), all_held += to_real(held);
        all_served += to_real(served);
    }
    // Counting what is lost is the quicker way, but in floats the difference would cancel.
    real sold = sizeof(scalar) == 4 ? all_served : all_demanded - all_lost, bought = sold - to_real(full - stock);
    real costs = p->holding_cost * all_held + p->order_cost * to_real(orders) + p->unit_cost * bought;
    out->profit = (p->price * sold - costs) / (scalar)p->days;
    out->sold = sold;
    out->demanded = all_demanded;
}
