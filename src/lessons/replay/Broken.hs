import Control.Monad.RWS
import Data.Dynamic

type ReplayT = RWST Bool [Dynamic] [Dynamic] IO

sample :: Typeable a => IO a -> ReplayT a
sample action = liftIO action >>= \a -> a <$ tell [toDyn a]

-- sample must run inside record, which is missing.
main :: IO String
main = sample getLine
