//! A pickup-and-delivery problem.

/// The id of the task that stands for the depot. Its window is the working day.
pub const DEPOT: usize = 0;

/// A place to call at: the depot, a pickup or a delivery.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Task {
    /// Where it is.
    pub position: (f64, f64),
    /// What it adds to the load; negative for a delivery.
    pub demand: f64,
    /// Service cannot start earlier, so a truck waits.
    pub earliest: f64,
    /// Service that starts later is late.
    pub latest: f64,
    /// How long service takes.
    pub service: f64,
}

/// A load to carry, as the ids of its two tasks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    /// Where it is loaded.
    pub pickup: usize,
    /// Where it is unloaded, later and from the same truck.
    pub delivery: usize,
}

/// Orders, a depot and a fleet of like trucks. The cost of a leg equals its travel time.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(super) tasks: Vec<Task>,
    pub(super) orders: Vec<Order>,
    /// For each task but the depot, its order's place in `orders`.
    pub(super) orders_of_tasks: Vec<usize>,
    pub(super) capacity: f64,
    pub(super) fleet: Option<usize>,
    /// Row by row, from each task to each. Without it, travel is in a straight line at speed 1.
    pub(super) matrix: Option<Vec<f64>>,
}

impl Instance {
    /// An instance on a plane, with no orders yet and no limit to its fleet.
    pub fn on_plane(depot: Task, capacity: f64) -> Instance {
        Instance::new(vec![depot], Vec::new(), capacity)
    }

    pub(super) fn new(tasks: Vec<Task>, orders: Vec<Order>, capacity: f64) -> Instance {
        let mut orders_of_tasks = vec![0; tasks.len()];
        for (index, order) in orders.iter().enumerate() {
            (orders_of_tasks[order.pickup], orders_of_tasks[order.delivery]) = (index, index);
        }
        Instance { tasks, orders, orders_of_tasks, capacity, fleet: None, matrix: None }
    }

    /// Adds an order to an instance on a plane.
    ///
    /// # Panics
    /// If the instance has a travel matrix, which would not cover the new tasks.
    pub fn add_order(&mut self, pickup: Task, delivery: Task) {
        assert!(self.matrix.is_none(), "an instance with a travel matrix takes no more orders");
        self.orders_of_tasks.extend([self.orders.len(); 2]);
        self.orders.push(Order { pickup: self.tasks.len(), delivery: self.tasks.len() + 1 });
        self.tasks.extend([pickup, delivery]);
    }

    /// The task with this id.
    pub fn task(&self, id: usize) -> &Task {
        &self.tasks[id]
    }

    /// The orders, by the ids of their pickups.
    pub fn orders(&self) -> &[Order] {
        &self.orders
    }

    /// The place in [`orders`](Instance::orders) of the order that a pickup or delivery belongs to.
    pub fn order_of(&self, task: usize) -> usize {
        assert_ne!(task, DEPOT, "the depot belongs to no order");
        self.orders_of_tasks[task]
    }

    /// What one truck can carry.
    pub fn capacity(&self) -> f64 {
        self.capacity
    }

    /// How many trucks there are, if the instance says.
    pub fn fleet(&self) -> Option<usize> {
        self.fleet
    }

    /// The time, and the cost, of driving from one task to another.
    #[inline]
    pub fn travel(&self, from: usize, to: usize) -> f64 {
        if let Some(matrix) = &self.matrix {
            return matrix[from * self.tasks.len() + to];
        }
        let ((x, y), (to_x, to_y)) = (self.tasks[from].position, self.tasks[to].position);
        // `sqrt` is exact to the bit on every machine; `hypot` is not.
        ((to_x - x) * (to_x - x) + (to_y - y) * (to_y - y)).sqrt()
    }
}
